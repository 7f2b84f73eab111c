//! Peak heap as a ratio to a peer in the same run, and at ten times the size.
//!
//! It is a program of its own because counting allocations would slow the timed one.

mod common;

use common::{Arguments, Work, documents, jobs_on, special_jobs, text_jobs};

fn peak(work: &mut Work) -> f64 {
    work();
    allocation_counter::measure(work).bytes_max as f64
}

fn main() {
    let arguments = Arguments::parse();
    println!(
        "Our peak heap, peer's peak over ours, and our peak at ten times the size over that at one"
    );
    let [small, large] = [1, 10].map(|scale| {
        let document = &documents(None, scale)[0];
        let mut jobs = text_jobs(document);
        jobs.extend(jobs_on(document));
        jobs.extend(special_jobs(scale));
        arguments.select(jobs)
    });
    for (mut small, mut large) in small.into_iter().zip(large) {
        let peaks: Vec<_> = large.works().into_iter().map(peak).collect();
        let peer = large.peer.filter(|_| peaks[0] > 0.0);
        let ratio = peer
            .map(|peer| format!("{:9.2}× {}", peaks[1] / peaks[0], peer.name))
            .unwrap_or_default();
        let growth = peaks[0].max(1.0) / peak(&mut small.ours).max(1.0);
        println!("{:<36}{:9.1} KiB {ratio:<40}{growth:6.1}", large.name, peaks[0] / 1024.0);
    }
}

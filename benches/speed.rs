//! Time as a ratio to a peer in the same run, and at ten times the size.
//!
//! `cargo bench --bench speed [-- CORPUS_FOLDER] [--only=TEXT]`

mod common;

use std::time::{Duration, Instant};

use common::{Arguments, Work, documents, jobs_on, special_jobs, text_jobs, typed_jobs};

/// The median time of each, in seconds. They take turns, so that noise hits both alike.
fn race(mut works: Vec<&mut Work>) -> Vec<f64> {
    let (start, mut times) = (Instant::now(), vec![Vec::new(); works.len()]);
    while times[0].len() < 5 || start.elapsed() < Duration::from_millis(500) {
        for (work, times) in works.iter_mut().zip(&mut times) {
            // Once untimed, so that each finds its own data in the cache.
            work();
            let start = Instant::now();
            work();
            times.push(start.elapsed());
        }
    }
    let median = |mut times: Vec<Duration>| {
        times.sort();
        times[times.len() / 2].as_secs_f64()
    };
    times.into_iter().map(median).collect()
}

fn main() {
    let arguments = Arguments::parse();
    let documents = documents(arguments.corpus.as_deref(), 1);
    let names: Vec<_> = documents.iter().map(|document| document.name).collect();
    println!(
        "Peer's time over ours, and (our time), on {}; then the geometric mean",
        names.join(", ")
    );
    let mut columns: Vec<_> = documents
        .iter()
        .map(|document| {
            arguments.select(text_jobs(document).into_iter().chain(jobs_on(document)).collect())
        })
        .collect();
    for row in 0..columns[0].len() {
        print!(
            "{:<34}{:<30}",
            columns[0][row].name,
            columns[0][row].peer.as_ref().map_or("", |peer| peer.name)
        );
        let mut product = 1.0;
        for job in columns.iter_mut().map(|jobs| &mut jobs[row]) {
            let times = race(job.works());
            product *= times[1] / times[0];
            print!("{:6.2} ({:7.0} µs)", times[1] / times[0], times[0] * 1e6);
        }
        println!("{:8.2}×", product.powf(1.0 / columns.len() as f64));
    }

    println!("\nOn Rust values: our time, and the peer's over ours");
    for mut job in arguments.select(typed_jobs()) {
        let times = race(job.works());
        let peer = job.peer.map_or("", |peer| peer.name);
        println!("{:<34}{:9.2} ms {:6.2}× {peer}", job.name, times[0] * 1e3, times[1] / times[0]);
    }

    println!(
        "\nOur time; peer's time over ours; growth from a tenth of the size, ours and (the peer's)"
    );
    let [small, large] = [1, 10].map(|scale| {
        let document = &common::documents(None, scale)[0];
        let mut jobs = text_jobs(document);
        jobs.extend(jobs_on(document));
        jobs.extend(special_jobs(scale));
        arguments.select(jobs)
    });
    for (mut small, mut large) in small.into_iter().zip(large) {
        let times = race(large.works());
        let ratio = large.peer.map(|peer| format!("{:6.2}× {}", times[1] / times[0], peer.name));
        let growth: Vec<_> =
            times.iter().zip(race(small.works())).map(|(large, small)| large / small).collect();
        let peer_growth = growth.get(1).map(|growth| format!(" ({growth:.1})")).unwrap_or_default();
        println!(
            "{:<34}{:9.2} ms {:<38}{:6.1}{peer_growth}",
            large.name,
            times[0] * 1e3,
            ratio.unwrap_or_default(),
            growth[0]
        );
    }
}

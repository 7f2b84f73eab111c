//! `refs check`, of one file or several.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use typed_json_pointer::refs::{Location, RefError};

use super::flags::Flags;
use super::messages::{self, WarningPrinter};
use super::project::{Project, Registered};
use crate::context::Context;
use crate::failure::{Failure, Outcome, warn};

/// The results for all files. A fault in a file that several of them need is reported once.
#[derive(Default)]
struct Totals {
    references: usize,
    broken: Vec<Value>,
    reported: HashSet<(Location, String)>,
    warnings: WarningPrinter,
}

impl Totals {
    fn add(&mut self, project: &Project, is_one_of_many: bool) -> Outcome {
        let report = project.registry.check(&project.uri)?;
        let mut is_new = |location: &Location, about: String| {
            !is_one_of_many || self.reported.insert((location.clone(), about))
        };
        let warnings = report
            .warnings()
            .iter()
            .filter(|warning| is_new(warning.location(), warning.kind().to_string()));
        self.warnings.print(&project.sources, warnings);
        let broken = report
            .broken()
            .iter()
            .filter(|error| error.location().is_none_or(|at| is_new(at, error.keyword().into())));
        let broken: Vec<_> = broken.collect();
        messages::of_errors(&project.sources, &broken).for_each(|message| warn(&message));
        self.references += report.references();
        self.broken.extend(broken.into_iter().map(to_json));
        Ok(())
    }
}

fn to_json(error: &RefError) -> Value {
    let (uri, pointer) =
        error.location().map(|location| (location.uri(), location.pointer())).unzip();
    json!({"uri": uri, "pointer": pointer, "ref": error.reference(), "cause": error.kind().to_string()})
}

/// Each file is checked as if it were the only one.
pub fn run(files: &[PathBuf], flags: &Flags, context: &Context) -> Outcome {
    let registered = Registered::read(flags, context)?;
    let mut totals = Totals::default();
    let mut check = |file: Option<&Path>| {
        totals.add(&Project::open(file, registered.clone(), flags, context)?, files.len() > 1)
    };
    let mut unchecked = 0;
    match files {
        [] | [_] => check(files.first().map(PathBuf::as_path))?,
        _ => {
            let failures = files.iter().filter_map(|file| check(Some(file)).err());
            for failure in failures {
                warn(&failure.to_string());
                unchecked += 1;
            }
        }
    }

    let Totals { references, broken, warnings, .. } = totals;
    warnings.finish();
    let count = broken.len();
    let mut result = json!({"references": references});
    result["broken"] = broken.into();
    context.print(&result)?;
    match (unchecked, count) {
        (0, 0) => Ok(()),
        (0, _) => Err(Failure::failed(format_args!("broken references: {count} of {references}"))),
        _ => Err(Failure::bad_input(format_args!(
            "files not checked: {unchecked} of {}",
            files.len()
        ))),
    }
}

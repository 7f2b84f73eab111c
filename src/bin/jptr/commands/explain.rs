//! `explain`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use typed_json_pointer::syntax::{self, Parse, Rule};
use typed_json_pointer::{AnyPointer, Node, NodeKind, TraceStep};

use crate::arguments;
use crate::context::{Context, to_json};
use crate::failure::{Failure, Outcome};
use crate::input::Source;

#[derive(Args)]
pub struct Explain {
    /// A JSON Pointer, plain or as a #fragment; it need not be valid
    pointer: String,
    /// A document to walk; "-" is standard input
    file: Option<PathBuf>,
    /// Also show the syntax tree as XML, the rule hits, the parse trace and the grammar
    #[arg(long)]
    syntax: bool,
}

impl Explain {
    pub fn run(self, context: &Context) -> Outcome {
        let pointer = arguments::pointer(&self.pointer);
        let plain = pointer.as_ref().map_or(self.pointer.as_str(), AnyPointer::as_str);
        let parse = syntax::parse(plain);
        let mut report = json!({"pointer": plain});
        let outcome = match &pointer {
            Ok(pointer) => {
                report["fragment"] = pointer.to_uri_fragment().into();
                report["kind"] = if pointer.is_nav() { "nav" } else { "append" }.into();
                report["tokens"] = tokens(pointer, &parse);
                self.walk(pointer, &mut report, context)?
            }
            Err(error) => {
                report["error"] =
                    json!({"offset": error.offset(), "expected": error.kind().to_string()});
                Err(Failure::bad_input(error))
            }
        };
        if self.syntax {
            report["syntax"] = describe_syntax(&parse);
        }
        context.print(&report).and(outcome)
    }

    /// Adds the steps to `report`. The inner error is that of the evaluation.
    fn walk(
        &self,
        pointer: &AnyPointer,
        report: &mut Value,
        context: &Context,
    ) -> Outcome<Outcome> {
        let Some(file) = &self.file else { return Ok(Ok(())) };
        let (source, pointer) = (Source::new(Some(file)), pointer.clone().into_member());
        let document = source.document_with_content(context.reading, &context.limits)?;
        let content = document.to_value_lossy()?;
        let trace = pointer.trace(&content);
        // Only a scalar is printed, so only its tag or its leading zero matters.
        if trace.result().is_ok_and(|target| !target.is_array() && !target.is_object())
            && !source.is_one_json_value(context.reading)
        {
            to_json(&document.get(&pointer)?)?;
        }
        report["steps"] = trace.steps().iter().map(describe_step).collect();
        Ok(trace.result().map(drop).map_err(|error| error.clone().into()))
    }
}

fn tokens(pointer: &AnyPointer, parse: &Parse<'_>) -> Value {
    let nodes = parse.tree().into_iter().flat_map(|tree| tree.children());
    let written = nodes.filter(|node| node.rule() == Rule::ReferenceToken);
    let described = pointer.tokens().zip(written).map(|(token, node)| {
        json!({"text": node.text(), "start": node.span().start, "end": node.span().end, "name": token.name(), "index": token.index()})
    });
    described.collect()
}

fn describe_step(step: &TraceStep<'_, Value>) -> Value {
    let mut described = json!({"position": step.position(), "token": step.token().name(), "input": summary(step.input())});
    match step.output() {
        Ok(value) => described["output"] = summary(value),
        Err(error) => described["error"] = error.to_string().into(),
    }
    described
}

/// Describes a container only by its size, since it may be the whole document.
fn summary(value: &Value) -> Value {
    const LISTED_NAMES: usize = 20;
    let kind = value.kind().to_string();
    match value.kind() {
        NodeKind::Object => {
            let names: Vec<_> = value.members().map(|(name, _)| name).take(LISTED_NAMES).collect();
            json!({"type": kind, "length": value.child_count(), "first_names": names})
        }
        NodeKind::Array => json!({"type": kind, "length": value.child_count()}),
        _ => json!({"type": kind, "value": value}),
    }
}

fn describe_syntax(parse: &Parse<'_>) -> Value {
    json!({
        "xml": parse.tree().map(|tree| tree.to_xml()),
        "expected": parse.failure().map(|failure| failure.expected()),
        "hits": Value::from_iter(parse.hits().into_iter().map(|(rule, count)| (rule.to_string(), count))),
        "trace": Value::from_iter(parse.trace().iter().map(ToString::to_string)),
        "grammar": Value::from_iter(syntax::GRAMMAR.lines()),
    })
}

//! Refusing a mix of dialects that would change what validates.
//!
//! The output has one dialect, and keywords are not translated.

use alloc::string::String;
use std::collections::HashSet;

use serde_json::Value;

use crate::node::Node;
use crate::pointer::Pointer;
use crate::refs::graph::Graph;
use crate::refs::index::{Address, Place, for_each_container};
use crate::refs::role::Role;
use crate::refs::{Dialect, RefErrorKind, Registry};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Era {
    Draft4,
    Draft6,
    Draft7,
    Draft2019,
    Draft2020,
}

impl Era {
    /// Swagger 2 and OpenAPI 3.0 have subsets of their own, and borrow from later drafts freely.
    fn of(dialect: Dialect) -> Option<Self> {
        match dialect {
            Dialect::Draft4 => Some(Self::Draft4),
            Dialect::Draft6 => Some(Self::Draft6),
            Dialect::Draft7 => Some(Self::Draft7),
            Dialect::Draft2019_09 => Some(Self::Draft2019),
            Dialect::Draft2020_12 | Dialect::OpenApi3_1 => Some(Self::Draft2020),
            Dialect::Swagger2 | Dialect::OpenApi3_0 | Dialect::Plain => None,
        }
    }

    /// Whether a keyword with this value has an effect.
    fn knows(self, keyword: &str, value: &Value) -> bool {
        match (keyword, value) {
            ("exclusiveMinimum" | "exclusiveMaximum", _) => {
                value.is_boolean() == (self == Self::Draft4)
            }
            ("const" | "contains" | "propertyNames", _) => self >= Self::Draft6,
            ("if", _) => self >= Self::Draft7,
            ("dependencies", _) => self <= Self::Draft7,
            ("items", Value::Array(_)) => self <= Self::Draft2019,
            ("dependentRequired" | "dependentSchemas" | "minContains" | "maxContains", _)
            | ("unevaluatedItems" | "unevaluatedProperties", _) => self >= Self::Draft2019,
            ("$recursiveRef", _) => self == Self::Draft2019,
            ("prefixItems" | "$dynamicRef", _) => self == Self::Draft2020,
            _ => true,
        }
    }
}

struct Checker<'a> {
    registry: &'a Registry<'a>,
    graph: &'a Graph<'a>,
    output: Era,
    seen: HashSet<Address>,
    clash: Option<RefErrorKind>,
}

pub(super) fn check(registry: &Registry<'_>, graph: &Graph<'_>) -> Result<(), RefErrorKind> {
    let dialect = graph.root.place.scope.dialect;
    let Some(output) = Era::of(dialect).filter(|_| graph.has_other_dialect_than(dialect)) else {
        return Ok(());
    };
    let mut checker = Checker { registry, graph, output, seen: HashSet::new(), clash: None };
    for start in graph.starts() {
        checker.visit(start.value, &mut start.place.pointer.as_str().into());
    }
    checker.clash.map_or(Ok(()), Err)
}

impl Checker<'_> {
    /// Recursion is safe: the registry refuses a deep document.
    fn visit(&mut self, value: &Value, path: &mut String) {
        let Some(scope) = self.graph.scope(value).filter(|_| self.seen.insert(Address::of(value)))
        else {
            return;
        };
        if let Some(own) =
            Era::of(scope.dialect).filter(|_| scope.role == Role::SCHEMA && self.clash.is_none())
        {
            let changed = value
                .members()
                .find(|(name, member)| own.knows(name, member) != self.output.knows(name, member));
            self.clash = changed.map(|(name, _)| {
                RefErrorKind::MixedDialects(
                    self.registry.location(&Place { pointer: Pointer::copied(path) / name, scope }),
                )
            });
        }
        for_each_container(value, path, |_, child, path| self.visit(child, path));
    }
}

//! A root that was taken for plain JSON, until what it refers to showed otherwise.

use alloc::vec::Vec;

use super::dialect::Dialect;
use super::dialect::json_schema::constrains;
use super::graph::Graph;
use super::lookup::Spot;
use super::role::{Link, Role, Thing};
use super::scope::Scope;
use crate::node::Node;

/// The root that an output of `graph` must have to mean the same, if that is another.
pub(super) fn true_root<'r>(graph: &Graph<'r>) -> Option<Spot<'r>> {
    let is_plain =
        |spot: &Spot<'_>| spot.scope.dialect == Dialect::Plain && !spot.scope.is_declared;
    let root = Some(graph.root).filter(is_plain)?;
    let links = core::iter::successors(Some(root), |spot| {
        graph.target(spot.value).filter(|_| is_plain(spot))
    });
    let mut chain: Vec<_> = links.take(graph.sites.len() + 1).collect();
    let end = chain.pop()?;
    if end.scope.role == Role::One(Thing::Api) {
        return chain.iter().all(|spot| spot.value.child_count() == 1).then_some(end);
    }

    let is_dynamic =
        graph.sites.iter().any(|site| matches!(site.link(), Some(Link::Dynamic | Link::Recursive)));
    let mut drafted = graph.scanner.seen.iter().filter(|spot| {
        spot.scope.role == Role::SCHEMA && spot.scope.is_declared && !spot.scope.dialect.is_api()
    });
    let scope = if end.scope.role == Role::SCHEMA {
        // A reference to a schema is of that schema's draft.
        (is_dynamic || drafted.next().is_some()).then_some(end.scope)?
    } else {
        // Keywords such as `items` are too common to give a schema away, unless one is at stake.
        let dialect = Dialect::Draft2020_12;
        let misfits = |spot: &Spot<'_>| {
            spot.scope.dialect.rules().misfit(spot.value, dialect.rules()).is_some()
        };
        let is_schema =
            root.value.members().any(constrains) && (is_dynamic || drafted.any(misfits));
        is_schema.then_some(Scope {
            role: Role::SCHEMA,
            dialect,
            schemas: dialect,
            ..root.scope
        })?
    };
    Some(Spot { scope: Scope { resource: root.scope.resource, ..scope }, ..root })
}

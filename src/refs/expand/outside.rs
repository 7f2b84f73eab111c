//! References that still lead out of the output.

use alloc::string::String;

use super::fate::Rewritten;
use super::input::Input;
use crate::refs::graph::Site;
use crate::refs::lookup::Spot;
use crate::refs::scope::text;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;

impl<'r> Input<'r> {
    /// A reference from the output to `uri`.
    pub fn outside(&self, site: &Site<'r>, uri: &str) -> Rewritten {
        let root = self.graph.root;
        let (own, output) = (self.resource(site.spot.scope), self.resource(root.scope));
        let keyword = root.scope.dialect.identifiers().map(|identifiers| identifiers.keyword());
        let states_base = ["$self"]
            .into_iter()
            .chain(keyword)
            .filter_map(|keyword| text(root.value, keyword))
            .any(uri::is_absolute);
        let has_same_base = own.base == output.base
            && self.embedded(site.spot.scope).is_none()
            && (uri::is_local(uri) || (states_base && self.is_in_top_resource(site.spot.scope)));
        let is_rooted = uri::is_local(uri) && site.written.starts_with('/');
        let is_fragment = site.written.starts_with('#');
        if uri::is_absolute(site.written) || has_same_base || is_rooted || is_fragment {
            return (None, None);
        }
        let text = |uri: &str| Some(uri::with_fragment_of(uri, site.written).into());
        if !uri::is_local(uri) {
            return (text(uri), None);
        }
        match uri::relative(&output.base, uri) {
            Some(relative) => (text(&relative), None),
            // The output's base is remote, and an absolute path would tell of this machine.
            None => {
                let relative = uri::relative(&self.registry.documents[output.document].uri, uri);
                (relative.as_deref().and_then(text), Some(RefWarningKind::External(uri.into())))
            }
        }
    }

    /// An `operationRef` to an operation that the output does not have.
    pub fn in_another_api(&self, site: &Site<'r>, target: Spot<'r>) -> Rewritten {
        let location = self.location(target.step);
        let output = &self.resource(self.graph.root.scope).base;
        let base = &self.resource(target.scope).base;
        let document = if uri::is_local(base) {
            uri::relative(output, base)
        } else {
            Some(String::from(&**base))
        };
        let text =
            document.map(|document| (document + &location.pointer().to_uri_fragment()).into());
        (
            text.filter(|_| !uri::is_absolute(site.written)),
            Some(RefWarningKind::External(location.uri().into())),
        )
    }
}

//! Converting a tree to JSON, and saying what that loses.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use super::scalar::Scalar;
use super::{AnnotationKind, Content, Tree};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::warning::{Warning, WarningKind};
use crate::pointer::Pointer;

impl Tree {
    /// The content alone, except where `substitute` has a value for a node.
    pub fn to_value_with(&self, substitute: &mut dyn FnMut(&Self) -> Option<Value>) -> Value {
        substitute(self).unwrap_or_else(|| match &self.content {
            Content::Scalar(scalar) => scalar.to_json(),
            Content::Array(elements) => {
                elements.iter().map(|child| child.tree.to_value_with(substitute)).collect()
            }
            Content::Object(members) => members
                .iter()
                .map(|(name, child)| (name, child.tree.to_value_with(substitute)))
                .collect(),
        })
    }

    pub fn to_value_lossy(&self) -> Value {
        self.to_value_with(&mut |_| None)
    }

    pub fn to_value(&self) -> Result<Value, DocumentError> {
        let mut error = None;
        let value = self.to_value_with(&mut |node| {
            error = error.take().or_else(|| node.inconvertible_to("JSON"));
            error.as_ref().map(|_| Value::Null)
        });
        error.map_or(Ok(value), Err)
    }

    /// For a message: a value with a tag becomes a string that starts with the tag.
    pub fn to_value_with_visible_tags(&self) -> Value {
        self.to_value_with(&mut |node| {
            let (tag, untagged) = (node.tag()?, Self { annotation: None, ..node.clone() });
            Some(format!("{tag} {}", untagged.to_value_with_visible_tags()).into())
        })
    }

    /// The error if this very node has a tag or is not finite, for a format that lacks these.
    pub fn inconvertible_to(&self, format: &str) -> Option<DocumentError> {
        let cause = match self.non_json_annotation()? {
            AnnotationKind::Tag(tag) => format!("the YAML tag {tag} has no {format} form"),
            _ => format!(
                "the number {} has no {format} form; quote it to keep it as text",
                self.as_str()?
            ),
        };
        let location = self.annotation.as_ref()?.location.clone();
        Some(DocumentError::new(DocumentErrorKind::Inconvertible(cause), location))
    }

    pub fn conversion_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        self.collect_warnings(&mut Pointer::root(), &mut warnings);
        warnings
    }

    /// Adds a warning for each annotation at or below this node, which is at `pointer`.
    pub fn collect_warnings(&self, pointer: &mut Pointer, warnings: &mut Vec<Warning>) {
        if let Some(annotation) = &self.annotation {
            let (kind, message) = describe_loss(&annotation.kind, self.as_scalar());
            let (pointer, location) = (pointer.clone(), annotation.location.clone());
            warnings.push(Warning { kind, message, pointer, location });
        }
        for (index, (name, child)) in self.children().enumerate() {
            if child.tree.annotation.is_some() || child.tree.as_scalar().is_none() {
                match name {
                    Some(name) => pointer.push(name),
                    None => pointer.push(index),
                }
                child.tree.collect_warnings(pointer, warnings);
                pointer.pop();
            }
        }
    }

    /// Whether it is an integer such as `0644`, the one kind of number whose value readers dispute.
    pub fn has_leading_zero(&self) -> bool {
        let annotated = self.annotation_kind().zip(self.as_scalar());
        annotated.is_some_and(|(kind, scalar)| {
            matches!(kind, AnnotationKind::Yaml11(spelling) if is_leading_zero(spelling, scalar))
        })
    }
}

fn is_leading_zero(spelling: &str, scalar: &Scalar) -> bool {
    scalar.is_integer() && !spelling.contains('o')
}

fn describe_loss(annotation: &AnnotationKind, scalar: Option<&Scalar>) -> (WarningKind, String) {
    let text = scalar.map_or("", Scalar::text);
    match annotation {
        AnnotationKind::Tag(tag) => (WarningKind::Tag, format!("the YAML tag {tag} is dropped")),
        AnnotationKind::StringTag(tag) => {
            (WarningKind::Tag, format!("the YAML tag {tag} is dropped"))
        }
        AnnotationKind::NotFinite => {
            (WarningKind::NotFinite, format!("the number {text} becomes a string"))
        }
        AnnotationKind::Date => (WarningKind::Date, format!("the date {text} becomes a string")),
        AnnotationKind::Yaml11(spelling)
            if scalar.is_some_and(|s| is_leading_zero(spelling, s)) =>
        {
            let advice = i128::from_str_radix(spelling, 8).map_or_else(
                |_| "quote it to keep the zero".into(),
                |octal| format!("Kubernetes and other YAML 1.1 readers take it for {octal}"),
            );
            (WarningKind::LeadingZero, format!("{spelling} is read as {text}; {advice}"))
        }
        AnnotationKind::Yaml11(spelling) => {
            let json = scalar.map(Scalar::to_json).unwrap_or_default();
            let message = format!("{spelling} is read as {json}, but has another type in YAML 1.1");
            (WarningKind::Yaml11, message)
        }
    }
}

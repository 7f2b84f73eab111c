use alloc::string::String;
use core::fmt;

use super::location::{Brief, Location};
use crate::message::Shown;

/// A way in which an output may need another file, or not mean what its input meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RefWarning {
    pub(crate) location: Location,
    pub(crate) kind: RefWarningKind,
}

/// The cause of a [`RefWarning`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RefWarningKind {
    /// The document declares this version, whose rules are not known.
    UnknownVersion(String),
    /// An `$id` or `$self` is not a URI, for this reason, and is ignored.
    InvalidId(String),
    /// This `$ref` is in an example, where it is data.
    /// [`RefOptions::refs_in_examples`](super::RefOptions::refs_in_examples) follows it.
    RefInExample(String),
    /// This mapping, `operationRef`, `operationId`, security requirement or server name matches
    /// nothing, and stays as written.
    NamesNothing(String),
    /// The mapping's own document and the entry have different schemas of this name.
    AmbiguousName(String),
    /// A discriminator knows a schema by this name, which it does not have in the output.
    Renamed(String),
    /// The output still needs the document or file that this URI names.
    External(String),
    /// The keyword means something else in the output: that has another dialect and no way to say
    /// so, or the keyword's data is also a schema and was rewritten.
    OtherMeaning,
    /// The schema is embedded with its own `$schema`, in a draft that does not provide for that.
    EmbeddedInOldDraft,
    /// The keyword's schema declares no dialect, and references lead to it from two that differ on
    /// the keyword. An output has it in one of them.
    TwoDialects,
    /// This member is beside a `$ref`, is more than an annotation, and is not in the output.
    DroppedSibling,
    /// This member is beside a `$ref` whose target has it too, with another value. OpenAPI and
    /// AsyncAPI leave the result undefined. Where the target is inlined, this member wins.
    ConflictingSibling,
    /// The object is written for another version of the specification, and is not converted.
    OtherVersion,
    /// The reference's target has the wrong JSON type, such as a list for a parameter.
    #[non_exhaustive]
    WrongType {
        /// What the reference stands for, such as "an object".
        expected: &'static str,
    },
    /// The file with this URI, which an `externalValue` names, does not exist.
    FileNotFound(String),
    /// Despite [`RefOptions::named_targets`](super::RefOptions::named_targets), the `$ref` does not
    /// name a definition, because its target is in a schema that is embedded with its own `$id`.
    UnnamedTarget,
}

impl RefWarning {
    /// What is wrong.
    pub fn kind(&self) -> &RefWarningKind {
        &self.kind
    }

    /// The value that it is about, such as the string of a `$ref`.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl fmt::Display for RefWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}: {}", Brief(&self.location), self.kind)
    }
}

impl fmt::Display for RefWarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVersion(it) => {
                write!(f, "\"{}\" is not a known version, so references may be misread", Shown(it))
            }
            Self::InvalidId(reason) => write!(f, "the identifier is ignored: {reason}"),
            Self::RefInExample(it) => {
                write!(f, "$ref \"{}\" is data in an example, and stays as written", Shown(it))
            }
            Self::NamesNothing(text) => {
                write!(f, "\"{}\" names nothing, and stays as written", Shown(text))
            }
            Self::AmbiguousName(name) => write!(
                f,
                "\"{}\" is taken from this document, but the entry has another schema of that name",
                Shown(name)
            ),
            Self::Renamed(name) => write!(
                f,
                "the discriminator knows this schema as \"{}\", which is not its name in the \
                 output; add it to the mapping",
                Shown(name)
            ),
            Self::External(uri) => write!(f, "the output still needs {}", Shown(uri)),
            Self::OtherMeaning => f.write_str("this keyword means something else in the output"),
            Self::DroppedSibling => {
                f.write_str("this member has no effect beside a $ref, and is dropped")
            }
            Self::ConflictingSibling => f.write_str(
                "the target of the $ref beside this member has it too, so one of the two is lost",
            ),
            Self::OtherVersion => f.write_str(
                "this is written for another version of the specification, and is not converted",
            ),
            Self::WrongType { expected } => {
                write!(f, "the target should be {expected}, and is not")
            }
            Self::FileNotFound(uri) => write!(f, "the file {} does not exist", Shown(uri)),
            Self::UnnamedTarget => f.write_str(
                "the target is in a schema with its own $id, so it cannot become a definition",
            ),
            Self::TwoDialects => f.write_str(
                "references lead here from two dialects that differ on this keyword; give the \
                 document a $schema",
            ),
            Self::EmbeddedInOldDraft => f.write_str(
                "this schema is embedded with its own $schema, which a validator of the output's \
                 draft is free to ignore",
            ),
        }
    }
}

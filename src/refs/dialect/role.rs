//! What a value is, judged by its position. A name alone cannot tell: `default` holds data in a
//! schema, a schema in `properties`, and a response in `responses`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A schema, or an object of an API.
    One(Kind),
    /// A list or map of an API's objects. Real files replace a whole one by a reference.
    Many(Kind),
    /// A position that must hold a reference, such as an AsyncAPI operation's `channel`.
    RefOnly(Kind),
    /// A list of such positions.
    ManyRefOnly(Kind),
    /// A list or map of schemas under a keyword. `$ref` is a reference here only if it is a string.
    Subschemas,
    /// The `oneOf` or `anyOf` beside a discriminator, which tells the members apart by name.
    Alternatives,
    /// A discriminator's `mapping`.
    Mappings,
    /// A string, or a member's name, that refers to something without a `$ref`.
    Link(Link),
    /// A list or map of instances or names, such as `enum`.
    Values,
    /// A keyword's number, boolean or short string.
    Literal,
    /// Prose.
    Text,
    /// Source code, which may itself be JSON or YAML.
    Code,
    /// An example instance. A `$ref` in it is followed only with `refs_in_examples`.
    Example,
    /// An instance, in which nothing is a reference.
    Data,
    /// Plain JSON, an extension or an unknown keyword. A `$ref` in it is a reference, but an `$id`
    /// is not an identifier.
    Unknown,
}

/// The kinds of reference that are not spelled `$ref`. OpenAPI's Link Object is [`Kind::Link`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// `$dynamicRef`.
    Dynamic,
    /// `$recursiveRef`.
    Recursive,
    /// The name or URI of a schema, in a discriminator.
    Mapping,
    /// `operationRef`.
    Operation,
    /// A member of a security requirement, whose name is that of a scheme, or its URI.
    Scheme,
    /// The URI of a file that is not part of the description, such as `externalValue`.
    File,
    /// The URI of a page for readers, such as that of `externalDocs`.
    Page,
}

/// The kinds of object that the specifications define, under their names there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Schema,
    /// The root of an API description.
    Api,
    Components,
    /// An object of the API that needs no rules of its own, such as `info`.
    Other,
    /// An object with the URL of a page that is relative to its document, such as `license`.
    WithPageUrl,
    Binding,
    Callback,
    Channel,
    ChannelBindings,
    CodeSample,
    CorrelationId,
    Discriminator,
    Encoding,
    Example,
    ExternalDocs,
    Header,
    Link,
    MediaType,
    Message,
    MessageBindings,
    MessageTrait,
    Operation,
    OperationBindings,
    OperationTrait,
    Parameter,
    PathItem,
    Reply,
    ReplyAddress,
    RequestBody,
    Response,
    SecurityRequirement,
    SecurityScheme,
    Server,
    ServerBindings,
    ServerVariable,
    Tag,
}

/// What becomes of a member beside a `$ref` when the target is inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sibling {
    /// The dialect ignores it. It is dropped, because next to the target's members it would apply.
    Ignored,
    /// It is merged over the target, and replaces a member of the same name.
    Overlaid,
    /// It validates in addition to the target.
    Applied,
}

/// Whether a member only informs readers or other tools, in any dialect.
pub(crate) fn is_annotation(name: &str) -> bool {
    matches!(name, "title" | "summary" | "description" | "$comment" | "example" | "examples")
        || matches!(name, "deprecated" | "externalDocs")
        || name.starts_with("x-")
}

impl Role {
    pub const SCHEMA: Self = Self::One(Kind::Schema);

    /// Whether the position says so little that a reference to the value decides what it is.
    pub fn is_untyped(self) -> bool {
        matches!(self, Self::Unknown | Self::Data) || self.is_inline_value()
    }

    /// Whether it is a keyword's plain value, for which no specification allows a reference.
    fn is_inline_value(self) -> bool {
        matches!(self, Self::Values | Self::Literal | Self::Text | Self::Code | Self::Example)
    }

    /// Whether no tool would follow a `$ref` here, so that even a bundle must inline it.
    pub fn takes_no_reference(self) -> bool {
        matches!(self, Self::Subschemas | Self::Alternatives | Self::Mappings)
            || matches!(self, Self::ManyRefOnly(_) | Self::One(Kind::Discriminator))
            || self.is_inline_value()
    }

    /// Whether a `$ref` here stands for a whole map or list, so that a pointer passes through it.
    pub fn is_collection(self) -> bool {
        matches!(self, Self::Many(_) | Self::Subschemas | Self::Alternatives)
            || matches!(self, Self::One(Kind::Components | Kind::Api))
    }

    /// Whether a reference here means a position in the API's structure, and not just a value.
    pub fn names_a_position(self) -> bool {
        matches!(self, Self::RefOnly(_) | Self::Link(Link::Operation))
    }

    /// The role of what a reference in this role leads to.
    pub fn of_target(self) -> Self {
        match self {
            Self::RefOnly(kind) => Self::One(kind),
            Self::Link(Link::Dynamic | Link::Recursive | Link::Mapping) => Self::SCHEMA,
            Self::Link(Link::Operation) => Self::One(Kind::Operation),
            Self::Link(Link::Scheme) => Self::One(Kind::SecurityScheme),
            role => role,
        }
    }
}

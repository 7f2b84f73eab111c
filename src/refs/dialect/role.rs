//! What a value is, going by where it stands. A name alone cannot tell: `default` holds data in
//! a schema, a schema in `properties`, and a response in `responses`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    One(Kind),
    /// An API's list or map. Real files replace a whole one by a reference.
    Many(Kind),
    /// A place that takes nothing but a reference.
    RefOnly(Kind),
    ManyRefOnly(Kind),
    /// A list or map of schemas under a schema keyword. Only a string makes `$ref` a reference.
    Subschemas,
    /// The `oneOf` or `anyOf` beside a discriminator, which tells the members apart by name.
    Alternatives,
    /// A discriminator's `mapping`.
    Mappings,
    /// A reference that is not a `$ref`.
    Link(Link),
    /// A list or map of instances or names, such as `enum`.
    Values,
    /// A keyword's number, boolean or short string.
    Literal,
    /// Prose.
    Text,
    /// Source code, which may itself be JSON or YAML.
    Code,
    /// An instance that is shown to readers. References count only on request.
    Example,
    /// An instance, in which nothing is a reference.
    Data,
    /// Plain JSON, an extension or an unknown keyword: references count, identifiers do not.
    Unknown,
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Schema,
    Api,
    Components,
    /// An object of the API that needs no rules of its own, such as `info`.
    Other,
    /// A part with the URI of a page that is relative to its document, such as `license`.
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
    /// The dialect gives it no effect, and keeping it would give it one.
    Ignored,
    /// It is laid over the target.
    Overlaid,
    /// It validates in addition to the target.
    Applied,
}

impl Role {
    pub const SCHEMA: Self = Self::One(Kind::Schema);

    /// Whether a reference to the value knows better what it is.
    pub fn is_untyped(self) -> bool {
        matches!(
            self,
            Self::Unknown
                | Self::Data
                | Self::Example
                | Self::Text
                | Self::Code
                | Self::Literal
                | Self::Values
        )
    }

    /// Whether no consumer would follow a `$ref` here, so that even a bundle must inline it.
    pub fn takes_no_reference(self) -> bool {
        matches!(
            self,
            Self::Subschemas
                | Self::Alternatives
                | Self::Mappings
                | Self::ManyRefOnly(_)
                | Self::One(Kind::Discriminator)
                | Self::Values
                | Self::Literal
                | Self::Text
                | Self::Code
                | Self::Example
        )
    }

    /// Whether a `$ref` here stands for a whole map or list, which pointers then mean to enter.
    pub fn is_collection(self) -> bool {
        matches!(
            self,
            Self::Many(_)
                | Self::Subschemas
                | Self::Alternatives
                | Self::One(Kind::Components | Kind::Api)
        )
    }

    /// Whether a reference here names a place in the API's structure, not just a value.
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

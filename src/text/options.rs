use crate::edit::EditOptions;

/// What the text may hold, and the leniencies and limits of its edits.
#[derive(Clone, Debug, Default)]
pub struct TextOptions {
    pub(super) comments: bool,
    pub(crate) edit: EditOptions,
}

impl TextOptions {
    /// Plain JSON, and RFC 6902 to the letter.
    pub const fn new() -> Self {
        Self { comments: false, edit: EditOptions::new() }
    }

    /// Allows `//` and `/* */` comments and trailing commas, and keeps them.
    ///
    /// A removed member or element takes along only the comments inside it and after it on its
    /// line.
    #[must_use]
    pub const fn comments(mut self, allow: bool) -> Self {
        self.comments = allow;
        self
    }

    /// Sets the leniencies and limits, which are the same as for a `Value`.
    #[must_use]
    pub const fn edit(mut self, options: EditOptions) -> Self {
        self.edit = options;
        self
    }
}

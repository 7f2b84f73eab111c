//! The rules of `rename_all`.

use syn::{Error, LitStr, Result};

#[derive(Clone, Copy)]
pub enum Case {
    Lower,
    Upper,
    Pascal,
    Camel,
    /// Words with this between them, in lower case.
    Separated(char),
    /// The same in upper case.
    Screaming(char),
}

impl Case {
    pub fn parse(rule: &LitStr) -> Result<Self> {
        Ok(match &*rule.value() {
            "lowercase" => Self::Lower,
            "UPPERCASE" => Self::Upper,
            "PascalCase" => Self::Pascal,
            "camelCase" => Self::Camel,
            "snake_case" => Self::Separated('_'),
            "kebab-case" => Self::Separated('-'),
            "SCREAMING_SNAKE_CASE" => Self::Screaming('_'),
            "SCREAMING-KEBAB-CASE" => Self::Screaming('-'),
            _ => return Err(Error::new_spanned(rule, "`Fields` does not know this rule")),
        })
    }

    /// serde takes a field to be in snake case, whatever it looks like.
    pub fn of_field(self, name: &str) -> String {
        let pascal = || {
            name.split('_')
                .map(|word| with_first(word, char::to_ascii_uppercase))
                .collect::<String>()
        };
        match self {
            Self::Lower => name.into(),
            Self::Upper => name.to_ascii_uppercase(),
            Self::Pascal => pascal(),
            Self::Camel => with_first(&pascal(), char::to_ascii_lowercase),
            Self::Separated(separator) => name.replace('_', &separator.to_string()),
            Self::Screaming(separator) => {
                Self::Separated(separator).of_field(name).to_ascii_uppercase()
            }
        }
    }

    /// serde takes a variant to be in Pascal case, with a word at each capital.
    pub fn of_variant(self, name: &str) -> String {
        match self {
            Self::Lower => name.to_ascii_lowercase(),
            Self::Upper => name.to_ascii_uppercase(),
            Self::Pascal => name.into(),
            Self::Camel => with_first(name, char::to_ascii_lowercase),
            Self::Separated(_) | Self::Screaming(_) => {
                let letters = name.char_indices().flat_map(|(at, letter)| {
                    (at > 0 && letter.is_uppercase())
                        .then_some('_')
                        .into_iter()
                        .chain([letter.to_ascii_lowercase()])
                });
                self.of_field(&letters.collect::<String>())
            }
        }
    }
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters.next().iter().map(change).chain(letters).collect()
}

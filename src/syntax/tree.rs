use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Rule;

/// A rule and the text that it matched. A run of unescaped characters is one node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxNode<'a> {
    pub(super) rule: Rule,
    pub(super) start: usize,
    pub(super) text: &'a str,
    pub(super) children: Vec<Self>,
}

impl<'a> SyntaxNode<'a> {
    /// The rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The bytes of the input that it matched.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The text that it matched, still escaped.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The nodes inside it, which together cover its text.
    pub fn children(&self) -> &[Self] {
        &self.children
    }

    /// The tree as XML 1.0: an element for each node, with `start` and `end` attributes.
    /// A character that XML cannot hold is written as `<char code="…"/>`.
    pub fn to_xml(&self) -> String {
        let mut xml = String::new();
        self.write_xml(&mut xml);
        xml
    }

    fn write_xml(&self, xml: &mut String) {
        let Range { start, end } = self.span();
        *xml += &format!(r#"<{} start="{start}" end="{end}">"#, self.rule);
        self.children.iter().for_each(|child| child.write_xml(xml));
        for c in self.text.chars().take_while(|_| self.children.is_empty()) {
            match c {
                '&' => *xml += "&amp;",
                '<' => *xml += "&lt;",
                '>' => *xml += "&gt;",
                '\t' | '\n' | '\r' | '\u{7f}'..='\u{9f}' => *xml += &format!("&#{};", u32::from(c)),
                ..' ' | '\u{fffe}' | '\u{ffff}' => {
                    *xml += &format!(r#"<char code="{}"/>"#, u32::from(c))
                }
                c => xml.push(c),
            }
        }
        *xml += &format!("</{}>", self.rule);
    }
}

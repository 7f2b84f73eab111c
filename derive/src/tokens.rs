//! Looking through and rewriting the user's tokens.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::DeriveInput;

/// `tokens` with the input's own type for `Self`, which means another in the generated items.
pub fn without_self(tokens: impl ToTokens, input: &DeriveInput) -> TokenStream {
    let rewrite = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => {
            let (name, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());
            let arguments = arguments.as_turbofish();
            quote!(#name #arguments)
        }
        TokenTree::Group(group) => {
            let mut rewritten = Group::new(group.delimiter(), without_self(group.stream(), input));
            rewritten.set_span(group.span());
            rewritten.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_token_stream().into_iter().flat_map(rewrite).collect()
}

pub fn mentions(tokens: impl ToTokens, wanted: &Ident) -> bool {
    tokens.into_token_stream().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == *wanted,
        TokenTree::Group(group) => mentions(group.stream(), wanted),
        _ => false,
    })
}

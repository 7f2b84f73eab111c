//! `#[derive(Fields)]`. Use it through `typed-json-pointer`, with the feature `derive`.
//!
//! As in `serde_derive`, there are three stages. `attributes` parses serde's attributes, `model` works
//! out where serde writes each field, and `generate` emits the impls, with the help of `codec`,
//! `field_info` and `member_names` for paths, and of `in_place` for patching.
#![forbid(unsafe_code)]

mod attributes;
mod case;
mod codec;
mod field_info;
mod generate;
mod in_place;
mod member_names;
mod model;
mod tokens;
mod type_syntax;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Lets `path!` name a type's fields, by the names that serde writes.
#[proc_macro_derive(Fields, attributes(serde))]
pub fn derive_fields(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut model = match model::Model::of(&input) {
        Ok(model) => model,
        Err(error) => return error.into_compile_error().into(),
    };
    codec::mark_own_types(&mut model, &input);
    generate::all(&input, &model).into()
}

//! Generates the lists of names that keep `[*]` in a flattened map from matching the fields beside it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Generics};

use crate::model::{Body, Member, Model, Step};
use crate::tokens::without_self;

/// Statements that add to `__names` every name by which serde knows one of these fields.
pub fn of_members(
    members: &[Member<'_>],
    tag: Option<&String>,
    input: &DeriveInput,
) -> TokenStream {
    let probe = quote!(::typed_json_pointer::__private::TraitProbe);
    let own = members.iter().filter(|member| !member.attributes.flatten);
    let names = own.flat_map(|member| member.name.iter().chain(&member.other_names)).chain(tag);
    let is_inline = |member: &&Member<'_>| {
        matches!(member.step, Step::Through | Step::Wrapped)
            || (member.attributes.flatten && !member.attributes.skip)
    };
    let inline = members.iter().filter(is_inline).map(|member| {
        let ty = without_self(&member.field.ty, input);
        if member.attributes.has_own_serializer() {
            quote!(__names.add_unknown();)
        } else {
            quote!(__names.add_flattened(#probe::<#ty>::LIST_NAMES, #probe::<#ty>::serde_field_names);)
        }
    });
    quote!(__names.add(&[#(#names),*]); #(#inline)*)
}

/// The impl of `ListsNames`, for when the type is itself flattened beside a map.
pub fn lists_names(input: &DeriveInput, generics: &Generics, model: &Model<'_>) -> TokenStream {
    let attributes = &model.attributes;
    let statements = match &model.body {
        Body::Struct(members) => of_members(members, attributes.tag.as_ref(), input),
        Body::Enum(variants) => TokenStream::from_iter(variants.iter().map(|variant| {
            let name = &variant.name;
            match (&attributes.tag, &attributes.content) {
                _ if attributes.untagged || variant.attributes.untagged => {
                    of_members(&variant.members, None, input)
                }
                (None, _) => quote!(__names.add(&[#name]);),
                (Some(tag), None) => of_members(&variant.members, Some(tag), input),
                (Some(tag), Some(content)) => quote!(__names.add(&[#tag, #content]);),
            }
        })),
    };
    let (name, private) = (&input.ident, quote!(::typed_json_pointer::__private));
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters #private::ListsNames for #name #arguments #bounds {
            #[inline]
            fn list_names(__names: &mut #private::MemberNames) {
                #statements
            }
        }
    }
}

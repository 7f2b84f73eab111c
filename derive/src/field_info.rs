//! Generates what the builder needs to know about a field besides its position: what serde does when
//! the field is missing, which members its value can have, and how an enum's variant is recognized.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{DeriveInput, Generics, Ident, Type};

use crate::attributes::Attributes;
use crate::model::{Member, Obstacle, Step, Variant, is_named};
use crate::tokens::{mentions, without_self};

/// The `FieldInfo` of a field. `container` has the attributes of the struct or the enum.
pub fn field_info(member: &Member<'_>, input: &DeriveInput, container: &Attributes) -> TokenStream {
    let private = quote!(::typed_json_pointer::__private);
    let ty = without_self(&member.field.ty, input);
    let is_member = matches!(member.step, Step::Named(..) | Step::Defaulted(..));
    let when_missing =
        if is_member { when_missing(member, input, container) } else { quote!(Nothing) };
    let is_option = is_member && is_single_option(&member.field.ty);
    let inner_struct = if member.attributes.has_own_serializer() {
        quote!(::core::option::Option::None)
    } else {
        quote!(#private::TraitProbe::<#ty>::INNER_STRUCT)
    };
    quote!(#private::FieldInfo {
        when_missing: #private::WhenMissing::#when_missing,
        is_option: #is_option,
        inner_struct: #inner_struct,
    })
}

/// A variant of `WhenMissing`. The cases are in serde's order of precedence.
fn when_missing(member: &Member<'_>, input: &DeriveInput, container: &Attributes) -> TokenStream {
    let probe = quote!(::typed_json_pointer::__private::TraitProbe);
    let Member { field, attributes, .. } = member;
    let (name, ty) = (&field.ident, without_self(&field.ty, input));
    let check_default = |owner: &TokenStream, value| {
        quote!(Default(|| {
            #probe::<#owner>::default_value().is_some_and(|__default| #probe::<#ty>::is_none(&#value))
        }))
    };
    if attributes.default_function.is_some() {
        quote!(NotNone)
    } else if attributes.has_default && is_named(&field.ty, "Option") {
        quote!(Nothing)
    } else if attributes.has_default {
        check_default(&ty, quote!(__default))
    } else if container.has_default && !is_packed(input) {
        check_default(&without_self(quote!(Self), input), quote!(__default.#name))
    } else if container.has_default
        || container.default_function.is_some()
        || attributes.has_own_deserializer()
    {
        quote!(NotNone)
    } else {
        quote!(Nothing)
    }
}

/// A field of a packed struct cannot be borrowed.
pub fn is_packed(input: &DeriveInput) -> bool {
    let packed = Ident::new("packed", input.ident.span());
    let mut representations = input.attrs.iter().filter(|attr| attr.path().is_ident("repr"));
    representations.any(|attribute| mentions(attribute.to_token_stream(), &packed))
}

/// In an `Option<Option<T>>`, `null` and a missing member usually mean different things.
fn is_single_option(ty: &Type) -> bool {
    let Type::Path(path) = ty else { return false };
    let Some(last) = path.path.segments.last() else { return false };
    let syn::PathArguments::AngleBracketed(generic) = &last.arguments else { return false };
    last.ident == "Option"
        && matches!(generic.args.first(), Some(syn::GenericArgument::Type(content)) if !is_named(content, "Option"))
}

/// A `MemberList`, if the fields make an object whose members all have fixed names.
fn member_list(
    members: &[Member<'_>],
    tag: Option<&String>,
    input: &DeriveInput,
    container: &Attributes,
) -> Option<TokenStream> {
    let private = quote!(::typed_json_pointer::__private);
    let mut entries = Vec::from_iter(tag.map(|tag| quote!((#tag, #private::FieldInfo::UNKNOWN))));
    for member in members {
        match &member.step {
            Step::Named(name, _) | Step::Defaulted(name, _) => {
                let info = field_info(member, input, container);
                entries.push(quote!((#name, #info)));
            }
            Step::Blocked(Obstacle::Skipped) => {}
            _ => return None,
        }
    }
    Some(quote!(|| <#private::Vec<_> as ::core::convert::From<_>>::from([#(#entries),*])))
}

/// The impl of `HoldsStruct` for a struct, or nothing if its members are not known.
pub fn holds_struct(
    input: &DeriveInput,
    generics: &Generics,
    container: &Attributes,
    members: &[Member<'_>],
) -> TokenStream {
    let (name, private) = (&input.ident, quote!(::typed_json_pointer::__private));
    let Some(list) = member_list(members, container.tag.as_ref(), input, container) else {
        return quote!();
    };
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters #private::HoldsStruct for #name #arguments #bounds {
            const STRUCT: #private::InnerStruct =
                #private::InnerStruct { members: #list, enclosing_maps: 0 };
        }
    }
}

/// The `Tagging` of a variant that a path can enter.
pub fn tagging(variant: &Variant<'_>, input: &DeriveInput, container: &Attributes) -> TokenStream {
    let tagging = quote!(::typed_json_pointer::__private::Tagging);
    match (&variant.step, &container.tag) {
        (Step::Through, _) => {
            let list =
                match (&*variant.members, member_list(&variant.members, None, input, container)) {
                    (_, Some(list)) => quote!(::core::option::Option::Some(#list)),
                    ([content @ Member { step: Step::Through, .. }], None) => {
                        let info = field_info(content, input, container);
                        quote!(#info.members())
                    }
                    _ => quote!(::core::option::Option::None),
                };
            let (private, name) = (quote!(::typed_json_pointer::__private), variant.ident);
            let (owner, owner_name) = (without_self(quote!(Self), input), &input.ident);
            quote!(#tagging::Untagged {
                members: #list,
                enum_names: <#owner as #private::ListsNames>::list_names,
                is_read_as: |__json| #private::TraitProbe::<#owner>::decode(__json)
                    .map(|__value| ::core::matches!(__value, #owner_name::#name { .. })),
            })
        }
        (_, Some(tag)) => quote!(#tagging::Tag(#tag)),
        (_, None) => quote!(#tagging::External),
    }
}

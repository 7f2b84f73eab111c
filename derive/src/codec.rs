//! Calling the functions that `with`, `serialize_with` and `deserialize_with` name.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Type};

use crate::attributes::{Attributes, OwnType};
use crate::model::{Body, Member, Model, Step};
use crate::tokens::{mentions, without_self};
use crate::type_syntax::with_static_lifetimes;

/// Whether the field's type depends on a type parameter.
pub fn is_generic(member: &Member<'_>, input: &DeriveInput) -> bool {
    let ty = without_self(&member.field.ty, input);
    input.generics.type_params().any(|parameter| mentions(&ty, &parameter.ident))
}

/// Sets `with_own_type` in the attributes of each field.
pub fn mark_own_types(model: &mut Model<'_>, input: &DeriveInput) {
    let members: Vec<_> = match &mut model.body {
        Body::Struct(members) => members.iter_mut().collect(),
        Body::Enum(variants) => variants.iter_mut().flat_map(|it| &mut it.members).collect(),
    };
    for member in members {
        member.attributes.with_own_type = with_own_type(member, input);
    }
}

fn with_own_type(member: &Member<'_>, input: &DeriveInput) -> Option<OwnType> {
    let (with, Type::Path(own)) = (member.attributes.with.as_ref()?, &member.field.ty) else {
        return None;
    };
    let (ty, generics) = (without_self(own, input), &input.generics);
    let is_generic = is_generic(member, input)
        || generics.const_params().any(|parameter| mentions(&ty, &parameter.ident));
    let has_same_names = (with.path.segments.iter().map(|segment| &segment.ident)).eq(own
        .path
        .segments
        .iter()
        .map(|segment| &segment.ident));
    (has_same_names && !is_generic)
        .then(|| OwnType { as_static: with_static_lifetimes(&ty, generics), as_written: ty })
}

/// The `Codec` of a field that has its own serializer.
pub fn codec(member: &Member<'_>, input: &DeriveInput) -> TokenStream {
    let (attributes, private) = (&member.attributes, quote!(::typed_json_pointer::__private));
    let (serialize, ty) = (serializer(attributes), &member.field.ty);
    // The type may derive only `Serialize`, so a function that reads may not exist or not apply.
    let decode = match call_deserializer(attributes) {
        _ if is_generic(member, input) => quote!(#private::undecodable),
        Some(call) => quote!(|__json| #call),
        None => quote!(|__json| {
            use #private::{ViaDeserialize as _, WithoutDeserialize as _};
            (&#private::DeserializeProbe::<#ty>::TYPE).decode(__json)
        }),
    };
    let codec = quote!(#private::Codec::<#ty> {
        check: |__value, __check| #serialize(__value, __check),
        encode: |__value| #serialize(__value, #private::Serializer),
        decode: #decode,
    });
    without_self(codec, input)
}

/// The function that writes a field which has its own serializer.
pub fn serializer(attributes: &Attributes) -> TokenStream {
    let (with, own) = (&attributes.with, &attributes.serialize_with);
    if with.is_some() { quote!(#with::serialize) } else { quote!(#own) }
}

/// An expression that decodes the field from the deserializer `__json`, if it has its own function.
pub fn call_deserializer(attributes: &Attributes) -> Option<TokenStream> {
    let private = quote!(::typed_json_pointer::__private);
    if let (Some(ty), None) = (&attributes.with_own_type, &attributes.deserialize_with) {
        return Some(call_own_deserialize(ty));
    }
    Some(match (&attributes.with, &attributes.deserialize_with) {
        (None, None) => return None,
        // `Deserialize` is in scope in serde's own impl, so the function may be a method of it.
        (_, Some(deserialize)) => quote!({
            use #private::in_place::Deserialize as _;
            #deserialize(__json)
        }),
        // The module's `deserialize`, if it has one, shadows the fallback.
        (Some(with), None) if names_a_module(with) => quote!({
            use #private::undecodable as deserialize;
            {
                use #with::*;
                deserialize(__json)
            }
        }),
        (Some(with), None) => quote!({
            use #private::DeserializeFallback as _;
            #with::deserialize(__json)
        }),
    })
}

/// Calls the type's inherent `deserialize`, or else that of `Deserialize`, or else a fallback that
/// fails. The fallback exists only for a type without `Deserialize`, as two traits would be ambiguous.
fn call_own_deserialize(OwnType { as_written, as_static }: &OwnType) -> TokenStream {
    let private = quote!(::typed_json_pointer::__private);
    quote!({
        use #private::in_place::Deserialize as _;

        struct __Bool<const VALUE: ::core::primitive::bool>;
        trait __False {}
        impl __False for __Bool<false> {}

        trait __Fallback {
            fn deserialize<D, T>(json: D) -> ::core::result::Result<T, <#private::Value as ::core::str::FromStr>::Err> {
                #private::undecodable(json)
            }
        }
        // A bound that does not hold is a compile error, unless it has a `for<…>`.
        impl<T> __Fallback for T where for<'__any> __Bool<{ #private::TraitProbe::<#as_static>::IS_DESERIALIZE }>: __False {}

        <#as_written>::deserialize(__json)
    })
}

fn names_a_module(path: &syn::ExprPath) -> bool {
    let last =
        path.path.segments.last().filter(|last| path.qself.is_none() && last.arguments.is_none());
    last.is_some_and(|last| !last.ident.to_string().starts_with(char::is_uppercase))
}

/// What serde's `Serialize` asks of the type's parameters, if a codec may need that too.
pub fn bounds(model: &Model<'_>, input: &DeriveInput) -> Vec<TokenStream> {
    let members: Vec<_> = match &model.body {
        Body::Struct(members) => members.iter().collect(),
        Body::Enum(variants) => variants.iter().flat_map(|variant| &variant.members).collect(),
    };
    let members = members.into_iter().filter(|member| !matches!(member.step, Step::Blocked(_)));
    let (custom, plain): (Vec<_>, Vec<_>) =
        members.partition(|member| member.attributes.has_own_serializer());
    if !custom.iter().any(|member| is_generic(member, input)) {
        return Vec::new();
    }
    let stated =
        custom.iter().chain(&plain).map(|member| &member.attributes).chain([&model.attributes]);
    let stated =
        stated.filter_map(|attributes| attributes.bound.clone()).filter(|bound| !bound.is_empty());
    let inferred = input.generics.type_params().map(|parameter| &parameter.ident).filter(|name| {
        let needs_it = |member: &&Member<'_>| {
            member.attributes.bound.is_none() && mentions(&member.field.ty, name)
        };
        model.attributes.bound.is_none() && plain.iter().any(needs_it)
    });
    stated
        .chain(inferred.map(|name| quote!(#name: ::typed_json_pointer::__private::Serialize)))
        .collect()
}

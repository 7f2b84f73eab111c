//! The run-time description of a type, with which it can be patched in place.
//!
//! A type that derives `Fields` need not have `Serialize` or `Deserialize`, and the derive cannot see
//! whether it does. So all that the description needs is stated in a `where` clause, and a type that
//! does not meet it still compiles. A bound without a type parameter would be an error if it did
//! not hold, unless it has a binder; that is what each `for<'__any>` is for.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Data, DeriveInput, Fields, GenericParam, Generics, Token, Type, WherePredicate};

use crate::attributes::Attributes;
use crate::codec::{call_deserializer, is_generic, serializer};
use crate::field_info::is_packed;
use crate::model::{self, Body, Member, Model, Obstacle, Step, is_named};
use crate::tokens::mentions;
use crate::type_syntax::{
    KeyedCollection, arguments, as_parameter, is_projection, is_surely_a_type, nested_types,
    with_static_lifetimes,
};

struct Generator<'a> {
    input: &'a DeriveInput,
    attributes: &'a Attributes,
    /// The `where` clause so far.
    bounds: Vec<TokenStream>,
    /// The type parameters that a patch can enter, and that need a description.
    entered: Vec<&'a Ident>,
}

/// A struct, or one variant of an enum.
struct Variant<'a> {
    /// `Self` or `Self::Name`.
    path: TokenStream,
    name: String,
    tagging: EnumRepresentation<'a>,
    fields: &'a Fields,
    members: &'a [Member<'a>],
    has_own_functions: bool,
}

enum EnumRepresentation<'a> {
    External,
    Internal(&'a str),
    Adjacent(&'a str, &'a str),
    Untagged,
}

pub fn describe(input: &DeriveInput, model: &Model<'_>) -> TokenStream {
    let variants = variants(input, model);
    let members = || variants.iter().flat_map(|variant| variant.members);
    let borrows = !model.attributes.is_converted && members().any(borrows);
    if borrows || is_packed(input) {
        return quote!();
    }
    let mut generator =
        Generator { input, attributes: &model.attributes, bounds: Vec::new(), entered: Vec::new() };
    generator.add_function_bounds(model, members().collect());
    let infos = Vec::from_iter(variants.iter().map(|variant| generator.variant(variant)));
    let (paths, indices) = (variants.iter().map(|variant| &variant.path), 0..variants.len());
    let (default, deserialization) = (generator.struct_default(), deserialization(model));
    let info = quote!(__private::DerivedInfo {
        variants: &[#(#infos),*],
        variant_of: |__value| match __value.downcast_ref::<Self>() {
            #(::core::option::Option::Some(#paths { .. }) => #indices,)*
            _ => ::core::primitive::usize::MAX,
        },
        deserialization: __private::Deserialization::#deserialization,
        default: #default,
    });
    with_static_lifetimes(generator.impls(&info), &input.generics)
}

fn variants<'a>(input: &'a DeriveInput, model: &'a Model<'a>) -> Vec<Variant<'a>> {
    let Attributes { tag, content, .. } = &model.attributes;
    match (&model.body, &input.data) {
        (Body::Struct(members), Data::Struct(data)) => vec![Variant {
            path: quote!(Self),
            name: model
                .attributes
                .rename
                .clone()
                .unwrap_or_else(|| input.ident.unraw().to_string()),
            tagging: tag
                .as_deref()
                .map_or(EnumRepresentation::Untagged, EnumRepresentation::Internal),
            fields: &data.fields,
            members,
            has_own_functions: false,
        }],
        (Body::Enum(variants), Data::Enum(data)) => {
            let describe = |(variant, syntax): (&'a model::Variant<'a>, &'a syn::Variant)| {
                let (ident, own) = (variant.ident, &variant.attributes);
                let tagging = match (tag, content) {
                    _ if model.attributes.untagged || own.untagged => EnumRepresentation::Untagged,
                    (None, _) => EnumRepresentation::External,
                    (Some(tag), None) => EnumRepresentation::Internal(tag),
                    (Some(tag), Some(content)) => EnumRepresentation::Adjacent(tag, content),
                };
                Variant {
                    path: quote!(Self::#ident),
                    name: variant.name.clone(),
                    tagging,
                    fields: &syntax.fields,
                    members: &variant.members,
                    has_own_functions: own.skip
                        || own.is_unread
                        || own.has_own_serializer()
                        || own.has_own_deserializer(),
                }
            };
            variants.iter().zip(&data.variants).map(describe).collect()
        }
        _ => Vec::new(),
    }
}

fn deserialization(model: &Model<'_>) -> TokenStream {
    let has_untagged_variant = matches!(&model.body, Body::Enum(variants) if variants.iter().any(|it| it.attributes.untagged));
    match &model.attributes {
        Attributes { is_converted: true, .. } => quote!(Converted),
        Attributes { transparent: true, .. } => quote!(Transparent),
        attributes if attributes.untagged || has_untagged_variant => quote!(Untagged),
        _ => quote!(Plain),
    }
}

/// Whether serde would have to lend the field a part of its input.
fn borrows(member: &Member<'_>) -> bool {
    let has_reference =
        nested_types(&member.field.ty).iter().any(|ty| matches!(ty, Type::Reference(_)));
    !member.attributes.is_unread && (member.attributes.borrows || has_reference)
}

fn is_skipped(member: &Member<'_>) -> bool {
    matches!(member.step, Step::Blocked(Obstacle::Skipped))
}

impl<'a> Generator<'a> {
    fn impls(&self, info: &TokenStream) -> TokenStream {
        let (name, generics, bounds) = (&self.input.ident, &self.input.generics, &self.bounds);
        let stated = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let (mut parameters, mut markers, mut own_markers) = (Vec::new(), Vec::new(), Vec::new());
        for parameter in &generics.params {
            let ident = match parameter {
                GenericParam::Lifetime(_) => continue,
                GenericParam::Const(syn::ConstParam { ident, ty, .. }) => {
                    parameters.push(quote!(const #ident: #ty));
                    ident
                }
                GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                    let bounds = bounds.iter();
                    parameters.push(quote!(#ident: 'static #(+ #bounds)*));
                    ident
                }
            };
            markers.push(marker_parameter(ident));
            own_markers.push(if self.entered.contains(&ident) {
                quote!(__private::Own<#ident>)
            } else {
                quote!(())
            });
        }
        let (entered, entered_markers) =
            (&self.entered, self.entered.iter().map(|it| marker_parameter(it)));
        let (list, own_list) =
            (nested_pairs(&markers, quote!(__Rest)), nested_pairs(&own_markers, quote!(())));
        let arguments = generics.split_for_impl().1;
        let bounds = quote!(#(#stated,)* #(#bounds,)* for<'__any> Self: ::core::marker::Sized,);
        quote! {
            const _: () = {
                use ::typed_json_pointer::__private::in_place as __private;
                use __private::{
                    CannotCompare as _, CompareByPartialEq as _, SelectApplied as _, SelectOpaque as _,
                    SelectOwn as _, SelectUndescribed as _,
                };

                #[automatically_derived]
                impl<#(#parameters,)* #(#markers: 'static,)* __Rest> __private::Reflect<#list> for #name #arguments
                where
                    #bounds
                    #(#entered: ::core::marker::Sized, #entered_markers: __private::Marker<#entered>,)*
                {
                    fn structure() -> __private::Structure {
                        __private::Structure::Derived(const { &#info })
                    }
                }

                #[automatically_derived]
                #[diagnostic::do_not_recommend]
                impl<#(#parameters),*> ::typed_json_pointer::PatchInPlace for #name #arguments
                where
                    #bounds
                    for<'__de> Self: __private::Serialize + __private::Deserialize<'__de>,
                    #(#entered: ::typed_json_pointer::PatchInPlace,)*
                {
                    #[inline]
                    fn type_info() -> __private::TypeInfo {
                        __private::TypeInfo::new(
                            __private::AnyCodec::lending::<Self>(),
                            <Self as __private::Reflect<#own_list>>::structure(),
                        )
                    }
                }
            };
        }
    }

    /// Adds the bounds of serde's own `Serialize` impl, if a function of a generic field may need them.
    fn add_function_bounds(&mut self, model: &Model<'_>, members: Vec<&Member<'_>>) {
        let calls_function = |it: &&Member<'_>| {
            it.attributes.has_own_serializer() || it.attributes.skip_if.is_some()
        };
        if !members.iter().any(|member| calls_function(member) && self.is_generic(member)) {
            return;
        }
        let is_inferred = |it: &&&Member<'_>| {
            !is_skipped(it)
                && !it.attributes.has_own_serializer()
                && it.attributes.bound.is_none()
                && self.attributes.bound.is_none()
        };
        let types =
            members.iter().filter(is_inferred).flat_map(|member| nested_types(&member.field.ty));
        let parameters = types.filter_map(|ty| as_parameter(ty, &self.input.generics));
        self.bounds.extend(parameters.map(|parameter| quote!(#parameter: __private::Serialize)));
        let variants = if let Body::Enum(variants) = &model.body { &variants[..] } else { &[] };
        let stated = members.iter().map(|member| &member.attributes);
        let stated = stated
            .chain(variants.iter().map(|variant| &variant.attributes))
            .chain([self.attributes]);
        for bound in stated.filter_map(|attributes| attributes.bound.clone()) {
            let predicates =
                Punctuated::<WherePredicate, Token![,]>::parse_terminated.parse2(bound);
            // One that names `'de` is meant for `Deserialize`, where that lifetime exists.
            let is_usable = |predicate: &WherePredicate| !mentions(predicate, &format_ident!("de"));
            self.bounds.extend(
                predicates.into_iter().flatten().filter(is_usable).map(|it| it.to_token_stream()),
            );
        }
    }

    /// Whether the field's type depends on a type parameter or a constant one.
    fn is_generic(&self, member: &Member<'_>) -> bool {
        let has_constant = |it: &syn::ConstParam| mentions(&member.field.ty, &it.ident);
        is_generic(member, self.input) || self.input.generics.const_params().any(has_constant)
    }

    fn has_parameters(&self) -> bool {
        self.input.generics.params.len() > self.input.generics.lifetimes().count()
    }

    fn struct_default(&mut self) -> TokenStream {
        let is_generic = self.has_parameters();
        let value = match &self.attributes.default_function {
            Some(function) if !is_generic => quote!(#function()),
            None if self.attributes.has_default => {
                self.bounds.push(quote!(for<'__any> Self: ::core::default::Default));
                quote!(::core::default::Default::default())
            }
            _ => return quote!(::core::option::Option::None),
        };
        quote!(::core::option::Option::Some(|| __private::Box::<Self>::new(#value)))
    }

    fn variant(&mut self, variant: &Variant<'a>) -> TokenStream {
        let is_newtype = self.attributes.transparent
            || matches!(variant.fields, Fields::Unnamed(it) if it.unnamed.len() == 1);
        let is_beside_tag = matches!(variant.tagging, EnumRepresentation::Internal(_));
        let has_skipped_content = is_newtype && variant.members.iter().all(is_skipped);
        let is_custom = variant.has_own_functions || has_skipped_content;
        let style = match variant.fields {
            _ if is_custom => quote!(Custom),
            Fields::Unit => quote!(Unit),
            // The content of an internally tagged newtype is written as if it were flattened.
            _ if is_newtype && !is_beside_tag => quote!(Newtype),
            Fields::Unnamed(_) if !is_newtype => quote!(Array),
            _ => quote!(Object),
        };
        let tagging = match variant.tagging {
            EnumRepresentation::External => quote!(External),
            EnumRepresentation::Internal(tag) => quote!(Internal(#tag)),
            EnumRepresentation::Adjacent(tag, content) => quote!(Adjacent(#tag, #content)),
            EnumRepresentation::Untagged => quote!(Untagged),
        };
        // A variant's own function decides what becomes of its fields, but for the skipped ones.
        let members =
            variant.members.iter().enumerate().filter(|(_, it)| !is_custom || is_skipped(it));
        let fields = Vec::from_iter(members.map(|(index, member)| {
            let role = match &member.name {
                _ if is_skipped(member) => {
                    let ty = &member.field.ty;
                    quote!(Skipped(|__a, __b| (&&__private::Select::<#ty, _>::new(())).compare(__a, __b)))
                }
                _ if member.attributes.flatten || (is_newtype && is_beside_tag) => quote!(Flattened),
                Some(name) if !is_newtype => quote!(Member(#name)),
                _ => quote!(Unnamed),
            };
            // serde ignores `skip_serializing_if` on the content of a newtype.
            let omit = member.attributes.skip_if.as_ref().filter(|_| !is_newtype && !is_skipped(member));
            self.field(&variant.path, index, member, &role, omit)
        }));
        let name = &variant.name;
        quote!(__private::ReflectedVariant {
            name: #name,
            tagging: __private::EnumRepresentation::#tagging,
            style: __private::Style::#style,
            fields: &[#(#fields),*],
        })
    }

    fn field(
        &mut self,
        variant: &TokenStream,
        index: usize,
        member: &'a Member<'a>,
        role: &TokenStream,
        omit: Option<&syn::ExprPath>,
    ) -> TokenStream {
        let (ty, other_names) = (&member.field.ty, &member.other_names);
        let label =
            member.field.ident.clone().map_or_else(|| syn::Member::from(index), syn::Member::from);
        let access = |downcast| {
            quote!(|__value| match __value.#downcast::<Self>() {
                ::core::option::Option::Some(#variant { #label: __field, .. }) => ::core::option::Option::Some(__field),
                _ => ::core::option::Option::None,
            })
        };
        let (get, get_mut) = (access(quote!(downcast_ref)), access(quote!(downcast_mut)));
        let omit = match omit {
            Some(test) => quote!(::core::option::Option::Some(|__field| {
                __field.downcast_ref::<#ty>().is_some_and(|__field| #test(__field))
            })),
            None => quote!(::core::option::Option::None),
        };
        self.bounds.push(quote!(for<'__any> #ty: ::core::marker::Sized + 'static));
        let (type_info, reading) = (self.type_info(member), self.reading(member));
        quote!(__private::ReflectedField {
            role: __private::Role::#role,
            other_names: &[#(#other_names),*],
            describe: __private::Describe(|| #type_info),
            get: #get,
            get_mut: #get_mut,
            omit: #omit,
            reading: __private::Reading::#reading,
        })
    }

    fn reading(&mut self, member: &Member<'_>) -> TokenStream {
        let (own, outer, ty) = (&member.attributes, self.attributes, &member.field.ty);
        let is_generic_type = self.has_parameters();
        let has_function = own.has_own_deserializer() || own.default_function.is_some();
        match &own.default_function {
            _ if own.is_unread => quote!(Never),
            _ if is_skipped(member) || outer.is_converted => quote!(Plain),
            _ if has_function && self.is_generic(member) => quote!(OnlyThroughParent),
            Some(function) => quote!(Default(|| __private::Box::<#ty>::new(#function()))),
            None if own.has_default => {
                self.bounds.push(quote!(for<'__any> #ty: ::core::default::Default));
                quote!(Default(|| __private::Box::<#ty>::default()))
            }
            None if outer.default_function.is_some() && is_generic_type => {
                quote!(OnlyThroughParent)
            }
            None if outer.default_function.is_some() || outer.has_default => quote!(StructDefault),
            None if own.has_own_deserializer() => quote!(Required),
            None => quote!(Plain),
        }
    }

    /// The `TypeInfo` of a field, with the functions of `with` in place of the type's own.
    fn type_info(&mut self, member: &'a Member<'a>) -> TokenStream {
        let (own, ty) = (&member.attributes, &member.field.ty);
        let opaque = |codec| quote!(__private::TypeInfo::new(__private::AnyCodec::#codec::<#ty>(), __private::Structure::Opaque));
        if is_skipped(member) {
            return opaque(quote!(skipped));
        }
        let mut info = if own.has_own_serializer() {
            let serialize = serializer(own);
            let skipped = opaque(quote!(skipped));
            quote!(#skipped.with_serializer(|__field| #serialize(__private::downcast::<#ty>(__field)?, __private::Capture)))
        } else {
            self.bounds.push(quote!(for<'__any> #ty: __private::Serialize));
            if own.is_unread { opaque(quote!(write_only)) } else { self.selected(member) }
        };
        let is_generic = self.is_generic(member);
        if own.is_unread || (self.attributes.is_converted && !own.has_own_deserializer()) {
            return info;
        }
        let decoded = match call_deserializer(own) {
            Some(_) if is_generic => quote!(__private::undecodable(__json)),
            Some(call) => call,
            None if is_generic => {
                self.add_container_bounds(ty);
                return quote!(#info.decoded_by(<#ty as __private::Serde>::codec().decode));
            }
            None => {
                self.bounds.push(quote!(for<'__de> #ty: __private::Deserialize<'__de>));
                return quote!(#info.decoded_by(__private::decode_lending::<#ty>));
            }
        };
        info.extend(quote!(.with_deserializer(|__input| {
            let __json = __input.lending();
            ::core::result::Result::Ok(__private::Box::<#ty>::new((#decoded)?))
        })));
        info
    }

    /// The `TypeInfo` that autoref specialization selects for a field's type.
    fn selected(&mut self, member: &'a Member<'a>) -> TokenStream {
        let (ty, generics) = (&member.field.ty, &self.input.generics);
        let marker = self.marker(ty);
        match as_parameter(ty, generics).map(marker_parameter) {
            Some(parameter) => quote!(<#parameter as __private::Marker<#ty>>::type_info()),
            None => quote!(__private::FieldMarker::<#ty>::field_info(#marker)),
        }
    }

    /// Adds what the containers in a generic field's type need to be entered. serde needs the same of
    /// them, so these bounds hold wherever the type can be deserialized.
    fn add_container_bounds(&mut self, ty: &Type) {
        let (generics, arguments) = (&self.input.generics, arguments(ty));
        let is_parameter = |it: &GenericParam| match it {
            GenericParam::Type(syn::TypeParam { ident, .. })
            | GenericParam::Const(syn::ConstParam { ident, .. }) => mentions(ty, ident),
            GenericParam::Lifetime(_) => false,
        };
        if !generics.params.iter().any(is_parameter) && !mentions(ty, &format_ident!("Self")) {
            return;
        }
        self.bounds.push(quote!(#ty: __private::Serde));
        if let (Some(collection), Some(Some(key))) = (KeyedCollection::of(ty), arguments.first()) {
            let lookup = if collection.is_hashed {
                quote!(::core::hash::Hash + ::core::cmp::Eq)
            } else {
                quote!(::core::cmp::Ord)
            };
            let as_key = collection.is_map.then(|| quote!(+ __private::SerdeKey));
            self.bounds.push(quote!(for<'__any> #key: #lookup #as_key));
            if let Some(Some(hasher)) =
                arguments.get(1 + usize::from(collection.is_map)).filter(|_| collection.is_hashed)
            {
                self.bounds.push(quote!(for<'__any> #hasher: ::core::hash::BuildHasher));
            }
        }
        for (index, argument) in arguments.into_iter().enumerate() {
            if let Some(argument) = argument.filter(|it| is_entered(ty, index, it, generics)) {
                self.add_container_bounds(argument);
            }
        }
    }

    /// An expression whose type is the marker for `ty`.
    fn marker(&mut self, ty: &Type) -> TokenStream {
        let generics = &self.input.generics;
        if let Some(parameter) = as_parameter(ty, generics) {
            if !self.entered.contains(&parameter) {
                self.entered.push(parameter);
            }
            let marker = marker_parameter(parameter);
            return quote!(<#marker as __private::Marker<#parameter>>::NEW);
        }
        if is_named(ty, "Self") {
            let parameters = generics.params.iter().filter_map(|parameter| match parameter {
                GenericParam::Lifetime(_) => None,
                GenericParam::Type(syn::TypeParam { ident, .. })
                | GenericParam::Const(syn::ConstParam { ident, .. }) => {
                    Some(marker_parameter(ident))
                }
            });
            let list = nested_pairs(&Vec::from_iter(parameters), quote!(()));
            return quote!((&&&&__private::Select::<Self, #list>::NEW).select());
        }
        if is_projection(ty, generics) {
            self.bounds.push(quote!(#ty: ::typed_json_pointer::PatchInPlace));
        }
        let markers =
            Vec::from_iter(arguments(ty).into_iter().enumerate().map(|(index, argument)| {
                match argument {
                    Some(argument) if is_entered(ty, index, argument, generics) => {
                        self.marker(argument)
                    }
                    _ => quote!(__private::Opaque),
                }
            }));
        let list = nested_pairs(&markers, quote!(__private::UNSEEN_ARGUMENTS));
        quote!((&&&&__private::Select::<#ty, _>::new(#list)).select())
    }
}

/// Whether a patch can enter the `argument` at `index` of `container`. It cannot enter a map's key or
/// a hasher, so a parameter there needs no description.
fn is_entered(container: &Type, index: usize, argument: &Type, generics: &Generics) -> bool {
    KeyedCollection::of(container).is_none_or(|collection| index == usize::from(collection.is_map))
        && (is_surely_a_type(argument, generics) || as_parameter(argument, generics).is_some())
}

/// The type parameter that holds the marker for the input's parameter `name`.
fn marker_parameter(name: &Ident) -> Ident {
    format_ident!("__MarkerOf{}", name.unraw(), span = Span::call_site())
}

/// `(a, (b, end))`.
fn nested_pairs(items: &[impl ToTokens], end: TokenStream) -> TokenStream {
    items.iter().rev().fold(end, |rest, item| quote!((#item, #rest)))
}

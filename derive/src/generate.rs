//! Generates a type's descriptor struct, which has a `FieldDescriptor` under the name and visibility
//! of each field. `path!` reads a field of that struct, so rustc itself checks the name.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{DeriveInput, Generics, Token, WherePredicate, parse_quote};

use crate::attributes::Attributes;
use crate::codec::{bounds, codec};
use crate::field_info::{field_info, holds_struct, tagging};
use crate::in_place::describe;
use crate::member_names::{lists_names, of_members};
use crate::model::{Body, Member, Model, Obstacle, Parent, Step, Variant};
use crate::tokens::without_self;

/// One field of a descriptor struct.
struct FieldDescriptor {
    visibility: TokenStream,
    /// `None` in a tuple struct.
    name: Option<Ident>,
    ty: TokenStream,
    value: TokenStream,
}

struct Generator<'a> {
    input: &'a DeriveInput,
    /// The attributes of the struct or the enum itself.
    attributes: &'a Attributes,
    /// The input's generics, with the bounds that the codecs need.
    generics: Generics,
}

pub fn all(input: &DeriveInput, model: &Model<'_>) -> TokenStream {
    let mut generics = input.generics.clone();
    for bound in bounds(model, input) {
        match Punctuated::<WherePredicate, Token![,]>::parse_terminated.parse2(bound) {
            Ok(predicates) => generics.make_where_clause().predicates.extend(predicates),
            Err(error) => return error.into_compile_error(),
        }
    }
    let generator = Generator { input, attributes: &model.attributes, generics };
    let (name, struct_name) =
        (&input.ident, format_ident!("FieldsOf{}", input.ident.unraw(), span = Span::call_site()));
    let tag = model.attributes.tag.as_ref();
    let (names, description) =
        (lists_names(input, &generator.generics, model), describe(input, model));
    let items = match &model.body {
        Body::Struct(members) => {
            let descriptors =
                members.iter().map(|member| generator.member(member, &member.field.vis));
            vec![
                holds_struct(input, &generator.generics, &model.attributes, members),
                generator.array_impl(members),
                generator.descriptor_struct(
                    &struct_name,
                    name,
                    descriptors.collect(),
                    of_members(members, tag, input),
                ),
                generator.newtype_key(members),
            ]
        }
        Body::Enum(variants) => {
            let (descriptors, variant_structs): (_, TokenStream) =
                variants.iter().map(|variant| generator.variant(variant)).unzip();
            let own = generator.descriptor_struct(
                &struct_name,
                name,
                descriptors,
                of_members(&[], tag, input),
            );
            vec![own, variant_structs, generator.enum_key(variants)]
        }
    };
    quote! {
        #[doc(hidden)]
        #[allow(deprecated, private_bounds, private_interfaces)]
        const _: () = {
            // `Serialize` is in scope in serde's own impl, so `serialize_with` may rely on it.
            use ::typed_json_pointer::__private::{Serialize as _, TraitProbeFallback as _};

            #(#items)*
            #names
            ::typed_json_pointer::__if_in_place! { #description }
        };
    }
}

impl Generator<'_> {
    /// Defines the struct `struct_name`, and implements `Fields` for `owner` with it.
    fn descriptor_struct(
        &self,
        struct_name: &Ident,
        owner: &Ident,
        mut descriptors: Vec<FieldDescriptor>,
        list_names: TokenStream,
    ) -> TokenStream {
        let (visibility, name) = (&self.input.vis, &self.input.ident);
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let is_tuple = descriptors.first().is_some_and(|descriptor| descriptor.name.is_none());
        if !self.generics.params.is_empty() {
            descriptors.push(FieldDescriptor {
                visibility: quote!(),
                name: (!is_tuple).then(|| format_ident!("__parameters")),
                ty: quote!(::core::marker::PhantomData<fn(&#name #arguments)>),
                value: quote!(::core::marker::PhantomData),
            });
        }
        // With the macro's own span, the lints on names and on dead code ignore the field.
        let label = |descriptor: &FieldDescriptor| {
            descriptor.name.clone().map(|mut name| {
                name.set_span(Span::call_site());
                quote!(#name:)
            })
        };
        let fields = descriptors.iter().map(|descriptor| {
            let (FieldDescriptor { visibility, ty, .. }, label) = (descriptor, label(descriptor));
            quote!(#visibility #label #ty)
        });
        let values = descriptors.iter().map(|descriptor| {
            let (value, label) = (&descriptor.value, label(descriptor));
            quote!(#label #value)
        });
        let [parameters, bounds] =
            [quote!(#parameters), quote!(#bounds)].map(|tokens| without_self(tokens, self.input));
        let (definition, value) = if is_tuple {
            (quote!((#(#fields),*) #bounds;), quote!(#struct_name(#(#values),*)))
        } else {
            (quote!(#bounds { #(#fields),* }), quote!(#struct_name { #(#values),* }))
        };
        quote! {
            #visibility struct #struct_name #parameters #definition

            #[automatically_derived]
            impl #parameters ::typed_json_pointer::Fields for #owner #arguments #bounds {
                type Descriptors = #struct_name #arguments;

                #[inline]
                fn descriptors() -> Self::Descriptors {
                    #value
                }

                #[inline]
                fn list_names(__names: &mut ::typed_json_pointer::__private::MemberNames) {
                    #list_names
                }
            }
        }
    }

    fn member(&self, member: &Member<'_>, visibility: &syn::Visibility) -> FieldDescriptor {
        let target = without_self(&member.field.ty, self.input);
        let info = field_info(member, self.input, self.attributes);
        let descriptor = quote!(::typed_json_pointer::__private::FieldDescriptor);
        let (ty, value) = match place_and_location(&member.step, quote!(Tuple)) {
            Err(obstacle) => (obstacle.clone(), obstacle),
            Ok((place, location)) if member.attributes.has_own_serializer() => {
                let codec = codec(member, self.input);
                (
                    quote!(#descriptor<#target, ::typed_json_pointer::place::Custom<#place>>),
                    quote!(#descriptor::custom(#location, #info, #codec)),
                )
            }
            Ok((place, location)) => {
                (quote!(#descriptor<#target, #place>), quote!(#descriptor::new(#location, #info)))
            }
        };
        FieldDescriptor {
            visibility: quote!(#visibility),
            name: member.field.ident.clone(),
            ty,
            value,
        }
    }

    /// The variant's descriptor, and the descriptor struct of its fields. A variant is not a type, so
    /// that struct also serves as the target of a path that ends at the variant.
    fn variant(&self, variant: &Variant<'_>) -> (FieldDescriptor, TokenStream) {
        let struct_name = format_ident!(
            "{}_{}",
            self.input.ident.unraw(),
            variant.ident.unraw(),
            span = Span::call_site()
        );
        let (visibility, arguments) = (&self.input.vis, self.generics.split_for_impl().1);
        let descriptor = quote!(::typed_json_pointer::__private::FieldDescriptor);
        let (ty, value, definition) = match place_and_location(&variant.step, quote!(TaggedObject))
        {
            Err(obstacle) => (obstacle.clone(), obstacle, quote!()),
            Ok((place, location)) => {
                let (name, tagging) =
                    (&variant.name, tagging(variant, self.input, self.attributes));
                let fields = variant.members.iter().map(|member| self.member(member, visibility));
                (
                    quote!(#descriptor<#struct_name #arguments, #place>),
                    quote!(#descriptor::variant(#location, #name, #tagging)),
                    self.descriptor_struct(
                        &struct_name,
                        &struct_name,
                        fields.collect(),
                        of_members(&variant.members, None, self.input),
                    ),
                )
            }
        };
        let name = Some(variant.ident.clone());
        (FieldDescriptor { visibility: quote!(#visibility), name, ty, value }, definition)
    }

    /// A tuple struct serializes as an array, and a newtype does if its content does.
    fn array_impl(&self, members: &[Member<'_>]) -> TokenStream {
        let (name, private) = (&self.input.ident, quote!(::typed_json_pointer::__private));
        let mut generics = self.input.generics.clone();
        let content = members.iter().find(|member| {
            matches!(member.step, Step::Through | Step::Wrapped)
                && !member.attributes.has_own_serializer()
        });
        let element = if let Some(content) = content {
            let ty = &content.field.ty;
            generics.params.push(parse_quote!(__Element));
            let bound = parse_quote!(#ty: #private::SerializesAsArray<__Element>);
            generics.make_where_clause().predicates.push(bound);
            quote!(__Element)
        } else if members.iter().any(|member| matches!(member.step, Step::Slot(_))) {
            quote!(#private::Value)
        } else {
            return quote!();
        };
        let (parameters, _, bounds) = generics.split_for_impl();
        let arguments = self.input.generics.split_for_impl().1;
        quote! {
            #[automatically_derived]
            impl #parameters #private::SerializesAsArray<#element> for #name #arguments #bounds {}
        }
    }

    /// A newtype is a map key if its content is one.
    fn newtype_key(&self, members: &[Member<'_>]) -> TokenStream {
        let [Member { field, attributes, step: Step::Through, .. }] = members else {
            return quote!();
        };
        if attributes.has_own_serializer() || !self.generics.params.is_empty() {
            return quote!();
        }
        let (key, ty) =
            (quote!(::typed_json_pointer::__private::MapKey), without_self(&field.ty, self.input));
        let content = field.ident.as_ref().map_or_else(|| quote!(0), |name| quote!(#name));
        // A bound that does not hold is a compile error, unless it has a `for<…>`.
        self.key(quote!(where for<'any> #ty: #key), quote!(#key::name(&self.#content)))
    }

    fn enum_key(&self, variants: &[Variant<'_>]) -> TokenStream {
        let arm = |Variant { ident, as_string, .. }: &Variant<'_>| {
            as_string.as_ref().map(|name| quote!(Self::#ident => #name))
        };
        match variants.iter().map(arm).collect::<Option<Vec<_>>>() {
            Some(arms) if !arms.is_empty() && self.generics.params.is_empty() => self.key(
                quote!(),
                quote!(::typed_json_pointer::__private::Cow::Borrowed(match self { #(#arms),* })),
            ),
            _ => quote!(),
        }
    }

    fn key(&self, bounds: TokenStream, body: TokenStream) -> TokenStream {
        let (name, private) = (&self.input.ident, quote!(::typed_json_pointer::__private));
        quote! {
            #[automatically_derived]
            impl #private::MapKey for #name #bounds {
                fn name(&self) -> #private::Cow<'_, ::core::primitive::str> {
                    #body
                }
            }
        }
    }
}

/// The kind of place that a step leads to and its `FieldLocation`, or else the type of its obstacle.
/// `slot_parent` is the `ParentKind` for a [`Step::Slot`].
fn place_and_location(
    step: &Step,
    slot_parent: TokenStream,
) -> Result<(TokenStream, TokenStream), TokenStream> {
    let private = quote!(::typed_json_pointer::__private);
    let token = |name: &String, kind| {
        let escaped = name.replace('~', "~0").replace('/', "~1");
        quote!(Token(#escaped, #private::ParentKind::#kind))
    };
    let member = |name, parent: &Parent| match parent {
        Parent::Plain => token(name, quote!(Object)),
        Parent::Tagged => token(name, quote!(TaggedObject)),
    };
    let (place, location) = match step {
        Step::Named(name, parent) => (quote!(Field), member(name, parent)),
        Step::Defaulted(name, parent) => (quote!(Slot), member(name, parent)),
        Step::Slot(name) => (quote!(Slot), token(name, slot_parent)),
        Step::Through => (quote!(Root), quote!(Same)),
        Step::Wrapped => (quote!(Slot), quote!(Same)),
        Step::Inline | Step::BesideTag => (quote!(Inline), quote!(Flattened)),
        Step::Blocked(obstacle) => {
            let name = match obstacle {
                Obstacle::Skipped => quote!(SkippedBySerde),
                Obstacle::Empty => quote!(WithoutContent),
                Obstacle::OwnFunction => quote!(WrittenByItsOwnFunction),
                Obstacle::UncertainPosition => quote!(AtAnUncertainPosition),
            };
            return Err(quote!(#private::obstacle::#name));
        }
    };
    Ok((quote!(::typed_json_pointer::place::#place), quote!(#private::FieldLocation::#location)))
}

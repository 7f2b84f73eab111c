//! The twin of a type: a struct with a descriptor for each field, under the field's name and visibility.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{DeriveInput, Generics, Token, WherePredicate};

use crate::codec::{bounds, codec};
use crate::model::{Body, Member, Model, Obstacle, Parent, Step, Variant};
use crate::tokens::without_self;

/// One field of a twin.
struct FieldDescriptor {
    visibility: TokenStream,
    /// `None` in a tuple struct.
    name: Option<Ident>,
    ty: TokenStream,
    value: TokenStream,
}

struct Generator<'a> {
    input: &'a DeriveInput,
    /// The input's, with what the codecs need.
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
    let generator = Generator { input, generics };
    let (name, struct_name) =
        (&input.ident, format_ident!("FieldsOf{}", input.ident.unraw(), span = Span::call_site()));
    let items = match &model.body {
        Body::Struct(members) => {
            let descriptors =
                members.iter().map(|member| generator.member(member, &member.field.vis));
            [
                generator.descriptor_struct(&struct_name, name, descriptors.collect()),
                generator.newtype_key(members),
            ]
        }
        Body::Enum(variants) => {
            let (descriptors, variant_structs): (_, TokenStream) =
                variants.iter().map(|variant| generator.variant(variant)).unzip();
            let own = generator.descriptor_struct(&struct_name, name, descriptors);
            [quote!(#own #variant_structs), generator.enum_key(variants)]
        }
    };
    quote! {
        #[doc(hidden)]
        #[allow(deprecated, private_bounds, private_interfaces)]
        const _: () = { #(#items)* };
    }
}

impl Generator<'_> {
    /// Defines the struct `twin`, and makes it the twin of `owner`.
    fn descriptor_struct(
        &self,
        struct_name: &Ident,
        owner: &Ident,
        mut descriptors: Vec<FieldDescriptor>,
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
        // With the macro's own span, the lints on names and on dead code pass over it.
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
            }
        }
    }

    fn member(&self, member: &Member<'_>, visibility: &syn::Visibility) -> FieldDescriptor {
        let target = without_self(&member.field.ty, self.input);
        let codec = member.attributes.has_own_serializer().then(|| codec(member, self.input));
        let (ty, value) = descriptor(&member.step, &target, codec);
        FieldDescriptor {
            visibility: quote!(#visibility),
            name: member.field.ident.clone(),
            ty,
            value,
        }
    }

    /// A variant has no type, so its twin stands for it, and is its own twin.
    fn variant(&self, variant: &Variant<'_>) -> (FieldDescriptor, TokenStream) {
        let struct_name = format_ident!(
            "{}_{}",
            self.input.ident.unraw(),
            variant.ident.unraw(),
            span = Span::call_site()
        );
        let (visibility, arguments) = (&self.input.vis, self.generics.split_for_impl().1);
        let (ty, value) = descriptor(&variant.step, &quote!(#struct_name #arguments), None);
        let descriptors = variant.members.iter().map(|member| self.member(member, visibility));
        let definition = match variant.step {
            Step::Blocked(_) => quote!(),
            _ => self.descriptor_struct(&struct_name, &struct_name, descriptors.collect()),
        };
        (
            FieldDescriptor {
                visibility: quote!(#visibility),
                name: Some(variant.ident.clone()),
                ty,
                value,
            },
            definition,
        )
    }

    /// A newtype is a map key if its content is one.
    fn newtype_key(&self, members: &[Member<'_>]) -> TokenStream {
        let [Member { field, attributes, step: Step::Through }] = members else { return quote!() };
        if attributes.has_own_serializer() || !self.generics.params.is_empty() {
            return quote!();
        }
        let (key, ty) =
            (quote!(::typed_json_pointer::__private::MapKey), without_self(&field.ty, self.input));
        let content = field.ident.as_ref().map_or_else(|| quote!(0), |name| quote!(#name));
        // The binder keeps a bound that does not hold from being an error.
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

/// The type and the value of a twin's field.
fn descriptor(
    step: &Step,
    target: &TokenStream,
    codec: Option<TokenStream>,
) -> (TokenStream, TokenStream) {
    let private = quote!(::typed_json_pointer::__private);
    let token = |name: &String, kind| {
        let escaped = name.replace('~', "~0").replace('/', "~1");
        quote!(#private::FieldLocation::Token(#escaped, #private::ParentKind::#kind))
    };
    let (place, token) = match step {
        Step::Named(name, Parent::Plain) => (quote!(Field), token(name, quote!(Object))),
        Step::Named(name, Parent::Tagged) => (quote!(Field), token(name, quote!(NotCreatable))),
        Step::Defaulted(name, Parent::Plain) => (quote!(Slot), token(name, quote!(Object))),
        Step::BesideTag => (quote!(Inline), quote!(#private::FieldLocation::BesideTag)),
        Step::Wrapped => (quote!(Slot), quote!(#private::FieldLocation::Inline)),
        Step::Slot(name) | Step::Defaulted(name, Parent::Tagged) => {
            (quote!(Slot), token(name, quote!(NotCreatable)))
        }
        Step::Through => (quote!(Root), quote!(#private::FieldLocation::Inline)),
        Step::Inline => (quote!(Inline), quote!(#private::FieldLocation::Inline)),
        Step::Blocked(obstacle) => {
            let name = match obstacle {
                Obstacle::Skipped => quote!(SkippedBySerde),
                Obstacle::Empty => quote!(WithoutContent),
                Obstacle::OwnFunction => quote!(WrittenByItsOwnFunction),
                Obstacle::UncertainPosition => quote!(AtAnUncertainPosition),
            };
            return (quote!(#private::obstacle::#name), quote!(#private::obstacle::#name));
        }
    };
    let place = quote!(::typed_json_pointer::place::#place);
    match codec {
        Some(codec) => (
            quote!(#private::FieldDescriptor<#target, ::typed_json_pointer::place::Custom<#place>>),
            quote!(#private::FieldDescriptor::custom(#token, #codec)),
        ),
        None => (
            quote!(#private::FieldDescriptor<#target, #place>),
            quote!(#private::FieldDescriptor::new(#token)),
        ),
    }
}

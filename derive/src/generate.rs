//! The twin of a type: a struct with a link for each field, under the field's name and visibility.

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
struct Link {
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
    let (name, twin) =
        (&input.ident, format_ident!("FieldsOf{}", input.ident.unraw(), span = Span::call_site()));
    let items = match &model.body {
        Body::Struct(members) => {
            let links = members.iter().map(|member| generator.member(member, &member.field.vis));
            [generator.twin(&twin, name, links.collect()), generator.newtype_key(members)]
        }
        Body::Enum(variants) => {
            let (links, twins): (_, TokenStream) =
                variants.iter().map(|variant| generator.variant(variant)).unzip();
            let own = generator.twin(&twin, name, links);
            [quote!(#own #twins), generator.enum_key(variants)]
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
    fn twin(&self, twin: &Ident, owner: &Ident, mut links: Vec<Link>) -> TokenStream {
        let (visibility, name) = (&self.input.vis, &self.input.ident);
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let is_tuple = links.first().is_some_and(|link| link.name.is_none());
        if !self.generics.params.is_empty() {
            links.push(Link {
                visibility: quote!(),
                name: (!is_tuple).then(|| format_ident!("__parameters")),
                ty: quote!(::core::marker::PhantomData<fn(&#name #arguments)>),
                value: quote!(::core::marker::PhantomData),
            });
        }
        // With the macro's own span, the lints on names and on dead code pass over it.
        let label = |link: &Link| {
            link.name.clone().map(|mut name| {
                name.set_span(Span::call_site());
                quote!(#name:)
            })
        };
        let fields = links.iter().map(|link| {
            let (Link { visibility, ty, .. }, label) = (link, label(link));
            quote!(#visibility #label #ty)
        });
        let values = links.iter().map(|link| {
            let (value, label) = (&link.value, label(link));
            quote!(#label #value)
        });
        let [parameters, bounds] =
            [quote!(#parameters), quote!(#bounds)].map(|tokens| without_self(tokens, self.input));
        let (definition, value) = if is_tuple {
            (quote!((#(#fields),*) #bounds;), quote!(#twin(#(#values),*)))
        } else {
            (quote!(#bounds { #(#fields),* }), quote!(#twin { #(#values),* }))
        };
        quote! {
            #visibility struct #twin #parameters #definition

            #[automatically_derived]
            impl #parameters ::typed_json_pointer::Fields for #owner #arguments #bounds {
                type Twin = #twin #arguments;

                #[inline]
                fn twin() -> Self::Twin {
                    #value
                }
            }
        }
    }

    fn member(&self, member: &Member<'_>, visibility: &syn::Visibility) -> Link {
        let target = without_self(&member.field.ty, self.input);
        let codec = member.attributes.has_own_serializer().then(|| codec(member, self.input));
        let (ty, value) = link(&member.step, &target, codec);
        Link { visibility: quote!(#visibility), name: member.field.ident.clone(), ty, value }
    }

    /// A variant has no type, so its twin stands for it, and is its own twin.
    fn variant(&self, variant: &Variant<'_>) -> (Link, TokenStream) {
        let twin = format_ident!(
            "{}_{}",
            self.input.ident.unraw(),
            variant.ident.unraw(),
            span = Span::call_site()
        );
        let (visibility, arguments) = (&self.input.vis, self.generics.split_for_impl().1);
        let (ty, value) = link(&variant.step, &quote!(#twin #arguments), None);
        let links = variant.members.iter().map(|member| self.member(member, visibility));
        let definition = match variant.step {
            Step::Blocked(_) => quote!(),
            _ => self.twin(&twin, &twin, links.collect()),
        };
        (
            Link { visibility: quote!(#visibility), name: Some(variant.ident.clone()), ty, value },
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
            (quote!(::typed_json_pointer::__private::Key), without_self(&field.ty, self.input));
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
            impl #private::Key for #name #bounds {
                fn name(&self) -> #private::Cow<'_, ::core::primitive::str> {
                    #body
                }
            }
        }
    }
}

/// The type and the value of a twin's field.
fn link(
    step: &Step,
    target: &TokenStream,
    codec: Option<TokenStream>,
) -> (TokenStream, TokenStream) {
    let private = quote!(::typed_json_pointer::__private);
    let token = |name: &String, shape| {
        let escaped = name.replace('~', "~0").replace('/', "~1");
        quote!(#private::Hop::Token(#escaped, #private::Shape::#shape))
    };
    let (place, token) = match step {
        Step::Named(name, Parent::Plain) => (quote!(Field), token(name, quote!(Object))),
        Step::Named(name, Parent::Tagged) => (quote!(Field), token(name, quote!(Unmakeable))),
        Step::Defaulted(name, Parent::Plain) => (quote!(Slot), token(name, quote!(Object))),
        Step::BesideTag => (quote!(Inline), quote!(#private::Hop::BesideTag)),
        Step::Wrapped => (quote!(Slot), quote!(#private::Hop::Stay)),
        Step::Slot(name) | Step::Defaulted(name, Parent::Tagged) => {
            (quote!(Slot), token(name, quote!(Unmakeable)))
        }
        Step::Through => (quote!(Root), quote!(#private::Hop::Stay)),
        Step::Inline => (quote!(Inline), quote!(#private::Hop::Stay)),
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
            quote!(#private::Link<#target, ::typed_json_pointer::place::Custom<#place>>),
            quote!(#private::Link::custom(#token, #codec)),
        ),
        None => (quote!(#private::Link<#target, #place>), quote!(#private::Link::new(#token))),
    }
}

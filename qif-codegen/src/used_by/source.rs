//! What a program's source names, and where values flow in it. It goes by names alone, and knows no types.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A path's step, or a name by itself.
    Path,
    /// A field or a method, after a dot or in a struct's braces.
    Member,
    /// In a macro that is no Rust, where it may be either.
    Token,
    /// A step of a path in a string, as `Node::find` takes.
    Text,
}

pub(super) struct Mention {
    pub(super) name: String,
    /// The path's step before it.
    pub(super) qualifier: Option<String>,
    pub(super) form: Form,
    pub(super) line: usize,
    pub(super) statement: usize,
    /// The line of the `match` or `let` that it is a pattern of, if that has no other way to go.
    pub(super) exhaustive_at: Option<usize>,
}

/// A statement without those that are nested in it, or the head of an item. The compiler may fault any of its lines.
#[derive(Default)]
pub(super) struct Statement {
    pub(super) file: usize,
    /// The first statement of its function, within which variables have their names.
    pub(super) scope: usize,
    pub(super) lines: BTreeSet<usize>,
    /// The variables that it gives a value.
    pub(super) binds: Vec<String>,
    /// The function, field, constant or alias whose type it states.
    pub(super) declares: Option<String>,
    /// It is a `let` without a type.
    pub(super) is_inferred: bool,
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) files: Vec<PathBuf>,
    pub(super) statements: Vec<Statement>,
    pub(super) mentions: Vec<Mention>,
    /// Other names that `use` and `type` give, each with what it stands for.
    pub(super) aliases: Vec<(String, String)>,
    /// The modules from which `use` takes all, and the enums from which it takes any variant.
    pub(super) globs: Vec<String>,
    current: usize,
    exhaustive_at: Option<usize>,
    /// The type of the `impl` that is being read.
    own_type: Option<String>,
}

fn line(span: Span) -> usize {
    span.start().line
}

fn last_name(ty: &syn::Type) -> Option<String> {
    if let syn::Type::Path(path) = ty { Some(path.path.segments.last()?.ident.to_string()) } else { None }
}

impl Program {
    /// Reads a file, or those in a folder and below, but for build output and generated bindings.
    pub(super) fn read(root: &Path) -> Result<Self> {
        let is_own = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || !(entry.file_name().to_string_lossy().starts_with('.') || entry.path().join("CACHEDIR.TAG").exists())
        };
        let mut program = Self::default();
        for entry in walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_own)
        {
            let unreadable = |error: walkdir::Error| match (error.path(), error.io_error()) {
                (Some(path), Some(cause)) => Error::io(path, cause),
                _ => Error::io(root, &error.into()),
            };
            let path = entry.map_err(unreadable)?.into_path();
            if path.extension().is_none_or(|extension| extension != "rs") || !path.is_file() {
                continue;
            }
            let text = std::fs::read_to_string(&path).map_err(|error| Error::io(&path, &error))?;
            if !crate::output::is_ours(&path) {
                let not_rust = |error: syn::Error| {
                    Error::at(&path, u32::try_from(line(error.span())).ok(), format!("this is not Rust: {error}"))
                };
                let file = syn::parse_file(&text).map_err(not_rust)?;
                program.files.push(path);
                program.visit_file_items(&file);
            }
        }
        if program.files.is_empty() { Err(Error::at(root, None, "there is no Rust source here")) } else { Ok(program) }
    }

    fn visit_file_items(&mut self, file: &syn::File) {
        self.statement(true, None, &mut |program| file.items.iter().for_each(|item| program.visit_item(item)));
    }

    fn statement(&mut self, opens_scope: bool, declares: Option<&Ident>, read: &mut dyn FnMut(&mut Self)) {
        let own = self.statements.len();
        let scope = self.statements.get(self.current).filter(|_| !opens_scope).map_or(own, |outer| outer.scope);
        let (file, declares) = (self.files.len() - 1, declares.map(Ident::to_string));
        self.statements.push(Statement { file, scope, declares, ..Statement::default() });
        let outer = (std::mem::replace(&mut self.current, own), self.exhaustive_at.take());
        read(self);
        (self.current, self.exhaustive_at) = outer;
    }

    fn mention(&mut self, name: String, qualifier: Option<String>, form: Form, span: Span) {
        let (line, statement, exhaustive_at) = (line(span), self.current, self.exhaustive_at);
        self.statements[statement].lines.insert(line);
        self.mentions.push(Mention { name, qualifier, form, line, statement, exhaustive_at });
    }

    /// A pattern that must cover every value, unless `at` is `None`.
    fn pattern(&mut self, pattern: &syn::Pat, at: Option<usize>) {
        let outer = std::mem::replace(&mut self.exhaustive_at, at);
        visit::visit_pat(self, pattern);
        self.exhaustive_at = outer;
    }

    fn tokens(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.tokens(group.stream()),
                TokenTree::Ident(name) if name == "match" => self.exhaustive_at = Some(line(name.span())),
                TokenTree::Ident(name) => self.mention(name.to_string(), None, Form::Token, name.span()),
                _ => {}
            }
        }
    }

    fn imports(&mut self, tree: &syn::UseTree, qualifier: Option<String>) {
        match tree {
            syn::UseTree::Path(path) => {
                self.mention(path.ident.to_string(), qualifier, Form::Path, path.ident.span());
                self.imports(&path.tree, Some(path.ident.to_string()));
            }
            syn::UseTree::Name(syn::UseName { ident, .. }) => {
                self.globs.extend(qualifier.clone().filter(|owner| owner.starts_with(char::is_uppercase)));
                self.mention(ident.to_string(), qualifier, Form::Path, ident.span());
            }
            syn::UseTree::Rename(syn::UseRename { ident, rename, .. }) => {
                self.aliases.push((rename.to_string(), ident.to_string()));
                self.mention(ident.to_string(), qualifier, Form::Path, ident.span());
            }
            syn::UseTree::Group(group) => group.items.iter().for_each(|tree| self.imports(tree, qualifier.clone())),
            syn::UseTree::Glob(_) => self.globs.extend(qualifier),
        }
    }
}

impl<'ast> Visit<'ast> for Program {
    fn visit_item(&mut self, item: &'ast syn::Item) {
        let (name, outer) = (
            match item {
                syn::Item::Fn(function) => Some(&function.sig.ident),
                syn::Item::Const(syn::ItemConst { ident, .. }) | syn::Item::Static(syn::ItemStatic { ident, .. }) => {
                    Some(ident)
                }
                syn::Item::Type(alias) => {
                    self.aliases.extend(last_name(&alias.ty).map(|name| (alias.ident.to_string(), name)));
                    Some(&alias.ident)
                }
                _ => None,
            },
            self.own_type.clone(),
        );
        if let syn::Item::Impl(block) = item {
            self.own_type = last_name(&block.self_ty);
        }
        self.statement(true, name, &mut |program| visit::visit_item(program, item));
        self.own_type = outer;
    }

    fn visit_impl_item_fn(&mut self, function: &'ast syn::ImplItemFn) {
        self.statement(true, Some(&function.sig.ident), &mut |program| visit::visit_impl_item_fn(program, function));
    }

    fn visit_trait_item_fn(&mut self, function: &'ast syn::TraitItemFn) {
        self.statement(true, Some(&function.sig.ident), &mut |program| visit::visit_trait_item_fn(program, function));
    }

    fn visit_field(&mut self, field: &'ast syn::Field) {
        match &field.ident {
            Some(name) => self.statement(false, Some(name), &mut |program| program.visit_type(&field.ty)),
            None => self.visit_type(&field.ty),
        }
    }

    fn visit_variant(&mut self, variant: &'ast syn::Variant) {
        self.statement(false, Some(&variant.ident), &mut |program| visit::visit_variant(program, variant));
    }

    fn visit_item_struct(&mut self, item: &'ast syn::ItemStruct) {
        self.statement(false, Some(&item.ident), &mut |program| visit::visit_item_struct(program, item));
    }

    fn visit_fn_arg(&mut self, parameter: &'ast syn::FnArg) {
        self.exhaustive_at = Some(line(parameter.span()));
        visit::visit_fn_arg(self, parameter);
        self.exhaustive_at = None;
    }

    fn visit_attribute(&mut self, _: &'ast syn::Attribute) {}

    fn visit_item_use(&mut self, item: &'ast syn::ItemUse) {
        self.imports(&item.tree, None);
    }

    fn visit_stmt(&mut self, statement: &'ast syn::Stmt) {
        let is_in_head = self.statements[self.current].scope == self.current;
        match statement {
            // A block's value is a part of what is around it.
            syn::Stmt::Expr(value, None)
                if !is_in_head && !matches!(value, syn::Expr::ForLoop(_) | syn::Expr::While(_)) =>
            {
                self.visit_expr(value)
            }
            _ => self.statement(false, None, &mut |program| visit::visit_stmt(program, statement)),
        }
    }

    fn visit_local(&mut self, local: &'ast syn::Local) {
        let has_other_way = local.init.as_ref().is_some_and(|init| init.diverge.is_some());
        self.statements[self.current].is_inferred = !matches!(local.pat, syn::Pat::Type(_));
        self.pattern(&local.pat, (!has_other_way).then(|| line(local.pat.span())));
        local.init.iter().for_each(|init| self.visit_local_init(init));
    }

    fn visit_expr(&mut self, expression: &'ast syn::Expr) {
        self.statements[self.current].lines.insert(line(expression.span()));
        let outer = self.exhaustive_at.take();
        match expression {
            syn::Expr::Let(test) => {
                self.pattern(&test.pat, None);
                self.visit_expr(&test.expr);
            }
            syn::Expr::Match(choice) => {
                let takes_all = |arm: &syn::Arm| match &arm.pat {
                    syn::Pat::Ident(binding) => {
                        binding.subpat.is_none() && !binding.ident.to_string().starts_with(char::is_uppercase)
                    }
                    pattern => matches!(pattern, syn::Pat::Wild(_)),
                };
                let at = (!choice.arms.iter().any(takes_all)).then(|| line(choice.expr.span()));
                self.visit_expr(&choice.expr);
                for arm in &choice.arms {
                    self.pattern(&arm.pat, at);
                    self.visit_expr(&arm.body);
                }
            }
            syn::Expr::ForLoop(each) => {
                self.pattern(&each.pat, Some(line(each.pat.span())));
                self.visit_expr(&each.expr);
                self.visit_block(&each.body);
            }
            syn::Expr::Closure(closure) => {
                closure.inputs.iter().for_each(|input| self.pattern(input, Some(line(input.span()))));
                self.visit_return_type(&closure.output);
                self.visit_expr(&closure.body);
            }
            _ => visit::visit_expr(self, expression),
        }
        self.exhaustive_at = outer;
    }

    fn visit_pat_ident(&mut self, binding: &'ast syn::PatIdent) {
        self.statements[self.current].binds.push(binding.ident.to_string());
        self.mention(binding.ident.to_string(), None, Form::Path, binding.ident.span());
        visit::visit_pat_ident(self, binding);
    }

    fn visit_path(&mut self, path: &'ast syn::Path) {
        let mut qualifier = None;
        for segment in &path.segments {
            let name = self.own_type.clone().filter(|_| segment.ident == "Self").unwrap_or(segment.ident.to_string());
            self.mention(name.clone(), qualifier.replace(name), Form::Path, segment.ident.span());
            self.visit_path_arguments(&segment.arguments);
        }
    }

    fn visit_member(&mut self, member: &'ast syn::Member) {
        if let syn::Member::Named(name) = member {
            self.mention(name.to_string(), None, Form::Member, name.span());
        }
    }

    fn visit_expr_method_call(&mut self, call: &'ast syn::ExprMethodCall) {
        self.mention(call.method.to_string(), None, Form::Member, call.method.span());
        visit::visit_expr_method_call(self, call);
    }

    fn visit_lit_str(&mut self, literal: &'ast syn::LitStr) {
        let text = literal.value();
        for after in text.split('{').skip(1) {
            let name: String = after.chars().take_while(|letter| letter.is_alphanumeric() || *letter == '_').collect();
            self.mention(name, None, Form::Path, literal.span());
        }
        for step in text.split('/').filter(|_| !text.contains(' ')) {
            self.mention(step.to_owned(), None, Form::Text, literal.span());
        }
    }

    fn visit_macro(&mut self, call: &'ast syn::Macro) {
        self.statements[self.current].lines.insert(line(call.path.span()));
        if let Ok(arguments) = call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated) {
            return arguments.iter().for_each(|argument| self.visit_expr(argument));
        }
        let outer = self.exhaustive_at;
        self.tokens(call.tokens.clone());
        self.exhaustive_at = outer;
    }
}

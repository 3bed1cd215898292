"""LaTeX to claims: tokens, macros, the document's outline, formulas, and what each formula says."""

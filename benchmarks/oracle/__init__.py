"""A second opinion on verdicts. It uses SymPy's trees and mpmath, and imports nothing from lemmacheck."""

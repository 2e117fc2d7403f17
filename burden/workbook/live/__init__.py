"""The live model: a workbook of formulas, rendered from the quantities, and the reading of one that comes back."""

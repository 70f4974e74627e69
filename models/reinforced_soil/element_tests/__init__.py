"""Laboratory tests on one element: a material alone, or a triaxial specimen with discs."""

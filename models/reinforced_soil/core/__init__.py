"""What a model is: its inputs, outputs and limits, the registry, and the root finder."""

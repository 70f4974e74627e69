"""The laws of the soil, the reinforcement and their interface. A model takes its laws from here."""

"""Finding whom a controller should talk to, and testing that in runs of the model."""

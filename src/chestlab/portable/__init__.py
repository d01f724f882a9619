"""What a model folder carries so that it can be restored on a machine without chestlab."""

"""``bootstrap``: its inputs, its work folder and the stages that it runs there."""

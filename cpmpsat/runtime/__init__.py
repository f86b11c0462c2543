"""What a run needs of the machine: a `clock`, its `cores`, child `processes` and `storage`."""

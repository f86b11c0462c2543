"""A table's header: `finding` looks for it, `roles` and `direction` read its headings."""

"""What a vehicle's pedals give: the table, where it comes from, and how it adapts."""

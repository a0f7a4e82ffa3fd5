"""What a run leaves behind: its result, its trace and the folder that holds them."""

"""Many runs from one file: planning them, running them on cores or a cluster, and reporting."""

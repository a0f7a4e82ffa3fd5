"""Reading and writing users' files. It sits in the first layer so that every other one can use it."""

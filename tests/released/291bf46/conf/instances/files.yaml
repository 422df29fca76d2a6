# Your own files, named by instances.path.
name: files

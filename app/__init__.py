"""The service around the engine: requests, storage, jobs, HTTP and the command line."""

"""The compiled stages of the pipeline. These modules are imported only in order to compile them."""

"""Making a model from labelled performances, with numpy alone."""

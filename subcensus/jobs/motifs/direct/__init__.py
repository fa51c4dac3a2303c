"""The null model `direct`: expected counts under the degree model, with no random graphs."""

"""The g-trie: a search for chosen classes only, exact or sampled."""

"""The distributions that the sampler proposes from: mixtures of Student t, their products, and a transport map."""

"""The least-squares fit by lmfit, the posterior's peaks, and the profile likelihoods."""

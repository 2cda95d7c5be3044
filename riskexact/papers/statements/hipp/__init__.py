"""The statements of Hipp (1986). His H_k is the method `kornya`, and his H_k* is `hipp`."""

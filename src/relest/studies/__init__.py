"""One study a paper: each turns fault matrices into that paper's tables and figures."""

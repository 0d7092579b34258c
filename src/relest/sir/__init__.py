"""All of SIR: it turns an object, or a description that names SIR's files, into an ordinary subject."""

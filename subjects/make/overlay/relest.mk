# Builds ./make without optimisation, and afterwards only the files that have changed.

PROGRAM = ar arscan commands default dir expand file function guile hash implicit job load main misc \
	output posixos read remake remote-stub rule signame strcache variable version vpath
GNULIB = concat-filename exitfail findprog-in xalloc-die xconcat-filename
OBJECTS = $(PROGRAM:%=src/%.o) $(GNULIB:%=lib/%.o)

make: $(OBJECTS)
	cc $(RELEST_CFLAGS) -o $@ $(OBJECTS)

%.o: %.c
	cc -std=gnu11 -O0 -w -pipe -DHAVE_CONFIG_H -I. -Ilib $(RELEST_CFLAGS) -c -o $@ $<

/* Bounds on a description, far above real use. docs/language.md lists them. */
#ifndef COURANT_SUPPORT_LIMITS_H
#define COURANT_SUPPORT_LIMITS_H

enum {
  LIMIT_FILE_BYTES = 1 << 20,
  LIMIT_TABLE_BYTES = 1 << 28,
  LIMIT_IMPORT_DEPTH = 64,
  LIMIT_NESTING = 500,         /* operations inside one another in one expression */
  LIMIT_PRIMES = 32,           /* on one name */
  LIMIT_PARTS = 64,            /* of a vector, whose parts are numbers or vectors of numbers */
  LIMIT_CALL_DEPTH = 64,       /* declarations that use one another in a chain */
  LIMIT_NUMBER_BITS = 4096,    /* numerator and denominator of an exact number */
  LIMIT_REACH = 64,            /* cells on either side */
  LIMIT_GHOSTS = 256,          /* cells on either side, through all of a step's stages */
  LIMIT_STAGES = 256,          /* steps and solves in a scheme, after inlining */
  LIMIT_UNKNOWNS = 8,          /* of one solve */
  LIMIT_INLINED_SIZE = 200000, /* operations met while inlining */
  LIMIT_INLINED_DEPTH = 4000,  /* the longest chain of operations after inlining */
};

#endif

/* The options of an emit in; out, what the pipeline is to compile, or the mistake in them. */
#ifndef COURANT_LIBRARY_EMIT_REQUEST_H
#define COURANT_LIBRARY_EMIT_REQUEST_H

#include "library/compile/pipeline.h"
#include "library/session/context.h"

courant_outcome make_code_request(context_t *context, const courant_emit_options *options,
                                  code_request_t *request);

#endif

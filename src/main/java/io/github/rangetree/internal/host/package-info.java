/** Holds what the plugins for search servers share. Internal: it may change in any release. */
@NullMarked
package io.github.rangetree.internal.host;

import org.jspecify.annotations.NullMarked;

/**
 * Extension points for those who write an adapter for another framework, a server, or a source of
 * policies. Most applications do not need this package. Later releases keep it compatible, like the
 * rest of the API.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.spi;

import org.jspecify.annotations.NullMarked;

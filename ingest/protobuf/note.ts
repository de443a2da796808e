// The words of the note that the scanner makes of a span, after its ids. A resource has a note too,
// which comes before those of its spans.

export const START = 8;
export const END = 9;
/** Two words: the fingerprint of a span's kind and peer, or of a resource's service. */
export const SITE_PRINT = 10;
export const NAME_PRINT = 12;
export const KIND = 14;
export const NAMES_PEER = 15;
export const HAS_FAILED = 16;
export const LINK_COUNT = 17;
export const DURATION_MS = 18;
export const WEIGHT = 19;
export const NOTE_WORDS = 20;
/** In a resource's note: how many spans follow, and how many more had invalid ids. */
export const SPAN_COUNT = 0;
export const REJECTED_COUNT = 1;

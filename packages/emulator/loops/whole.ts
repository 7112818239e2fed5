/** Adding this to a small whole number leaves that number in the sum's low 32 bits. */
export const WHOLE: f64 = 6755399441055744;

export const isAscii = (text: string): boolean => !/\P{ASCII}/u.test(text);

const pack = (text) => text.replace(/(.)\1+/g, (run, character) => run.length + character);
const unpack = (text) => text.replace(/(\d+)(\D)/g, (_, count, character) => character.repeat(Number(count)));
const packed = pack(s + 'o'.repeat(n * 2));
print(packed, ' ', unpack(packed));

const words = (name) => name.split(/[-_\s]+|(?=[A-Z])/).filter(Boolean).map((word) => word.toLowerCase());
const capital = (word) => word[0].toUpperCase() + word.slice(1);
const camel = (name) => words(name).map((word, at) => (at ? capital(word) : word)).join('');
print(camel(`say_${s} again`), ' ', words(`say${s}Again`).join('-'));

x = 1;
print('\n');

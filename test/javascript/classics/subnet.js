const toBits = (address) => address.split('.').reduce((bits, octet) => (bits << 8) | Number(octet), 0);
function inSubnet(address, range) {
  const [base, size] = range.split('/');
  const mask = -1 << (32 - Number(size));
  return (toBits(address) & mask) === (toBits(base) & mask);
}
print(inSubnet(`192.168.${n}.7`, '192.168.0.0/21'), inSubnet(`10.${n}.0.1`, '10.0.0.0/14'));

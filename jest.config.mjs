const common = {
  transform: { '\\.(ts|mjs)$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  roots: ['<rootDir>/test']
};

export default {
  testTimeout: 120_000,
  projects: [
    { ...common, displayName: 'node', testPathIgnorePatterns: ['/test/lab/'] },
    { ...common, displayName: 'browser', roots: ['<rootDir>/test/lab'] }
  ]
};

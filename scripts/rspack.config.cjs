// Merged into Jupyter's own configuration for the extension.
module.exports = {
  // highs asks for Node's modules only where it finds itself in Node.
  externals: [
    ({ request }, done) => (request.startsWith('node:') ? done(null, 'var undefined') : done())
  ],
  performance: false
};

import './node/host';

export * from './api';

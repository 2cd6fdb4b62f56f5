const short = { window: '20s', hop: '20s' };
const reach = { lag: '3m', horizon: '1m', featureLimit: 2 };

export const cases = [
  { spec: { method: 'shiao-svm', params: { span: '2m', folds: 2 } } },
  {
    title: 'shiao-svm, RBF',
    spec: { method: 'shiao-svm', params: { span: '2m', kernel: 'rbf', encoding: 'correlation', folds: 2 } },
  },
  { spec: { method: 'knn-power', params: { ...short, bestFeatures: 4 } } },
  { spec: { method: 'logistic-power', params: short } },
  { spec: { method: 'svm-correlation', params: short } },
  { spec: { method: 'forest-correlation', params: { ...short, trees: 10 } } },
  { spec: { method: 'circadian-logistic', params: short } },
  { spec: { method: 'critical-slowing', params: { shortSmoothing: '3m', longSmoothing: '20m' } } },
  {
    title: 'logistic-power, B+F+R',
    spec: { method: 'logistic-power', params: short, featureDynamics: 'LINEAR', riskDynamics: true },
  },
  {
    title: 'logistic-power, every form',
    spec: { method: 'logistic-power', params: { ...short, ...reach }, featureDynamics: 'AUTO' },
  },
  {
    title: 'shiao-svm, B+F',
    spec: { method: 'shiao-svm', params: { span: '2m', c: 0.1, ...reach }, featureDynamics: 'QUADRATIC' },
  },
  { spec: { method: 'counts-logistic' } },
  {
    title: 'counts-logistic, B+F+R',
    spec: { method: 'counts-logistic', params: { featureLimit: 4 }, featureDynamics: 'KNN', riskDynamics: true },
  },
];

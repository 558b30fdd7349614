% Harmonic decomposition in 2D, derived and checked exactly by cgha.
%
% Model: ela4
% Title: Classical elasticity
% Tensor C: ((ij)|(kl))
% Basis: deviatoric-hydrostatic
% Regenerate with: cgha derive ela4 --basis deviatoric-hydrostatic --dim 2 --format matlab
%
% The coefficients, in order. They are tensor components, with no Voigt factor.
% C_1111 C_1112 C_1122 C_1212 C_1222 C_2222
%
% The entries, counted from 1. |T|^2 is the sum of weight * |component|^2, in the norms of the
%   full tensors.
% 1-2: H_2_2[1111 1112], weight 1
% 3: alpha_2_2[], weight 1/2
% 4-5: h_2_0[11 12], weight 4
% 6: alpha_0_0[], weight 4
%
% MATLAB R2016b or later, and Octave. Run this script once to get the two functions below.
% Each takes one vector of 6 numbers, or a matrix with one tensor per row.

ela4_decompose = @ela4_decompose_rows;
ela4_compose = @ela4_compose_rows;

function entries = ela4_decompose_rows(coefficients)
  shape = size(coefficients);
  if isvector(coefficients) && numel(coefficients) == 6
    coefficients = reshape(coefficients, 1, []);
  end
  if ~ismatrix(coefficients) || size(coefficients, 2) ~= 6
    error('expected 6 coefficients per row');
  end
  coefficients = double(coefficients);

  C_1111 = coefficients(:, 1);
  C_1112 = coefficients(:, 2);
  C_1122 = coefficients(:, 3);
  C_1212 = coefficients(:, 4);
  C_1222 = coefficients(:, 5);
  C_2222 = coefficients(:, 6);

  t1 = C_1111 + C_2222;
  H_2_2_1111 = (1.0/8.0) * t1 - (1.0/4.0) * C_1122 - (1.0/2.0) * C_1212;
  H_2_2_1112 = (1.0/2.0) * (C_1112 - C_1222);
  alpha_2_2 = (1.0/2.0) * t1 - C_1122 + 2.0 * C_1212;
  h_2_0_11 = (1.0/4.0) * (C_1111 - C_2222);
  h_2_0_12 = (1.0/2.0) * (C_1112 + C_1222);
  alpha_0_0 = (1.0/4.0) * t1 + (1.0/2.0) * C_1122;

  entries = zeros(size(coefficients));
  entries(:, 1) = H_2_2_1111;
  entries(:, 2) = H_2_2_1112;
  entries(:, 3) = alpha_2_2;
  entries(:, 4) = h_2_0_11;
  entries(:, 5) = h_2_0_12;
  entries(:, 6) = alpha_0_0;
  entries = reshape(entries, shape);
end

function coefficients = ela4_compose_rows(entries)
  shape = size(entries);
  if isvector(entries) && numel(entries) == 6
    entries = reshape(entries, 1, []);
  end
  if ~ismatrix(entries) || size(entries, 2) ~= 6
    error('expected 6 entries per row');
  end
  entries = double(entries);

  H_2_2_1111 = entries(:, 1);
  H_2_2_1112 = entries(:, 2);
  alpha_2_2 = entries(:, 3);
  h_2_0_11 = entries(:, 4);
  h_2_0_12 = entries(:, 5);
  alpha_0_0 = entries(:, 6);

  t1 = H_2_2_1111 + alpha_0_0;
  C_1111 = t1 + (1.0/4.0) * alpha_2_2 + 2.0 * h_2_0_11;
  C_1112 = H_2_2_1112 + h_2_0_12;
  C_1122 = -H_2_2_1111 + alpha_0_0 - (1.0/4.0) * alpha_2_2;
  C_1212 = -H_2_2_1111 + (1.0/4.0) * alpha_2_2;
  C_1222 = -H_2_2_1112 + h_2_0_12;
  C_2222 = t1 + (1.0/4.0) * alpha_2_2 - 2.0 * h_2_0_11;

  coefficients = zeros(size(entries));
  coefficients(:, 1) = C_1111;
  coefficients(:, 2) = C_1112;
  coefficients(:, 3) = C_1122;
  coefficients(:, 4) = C_1212;
  coefficients(:, 5) = C_1222;
  coefficients(:, 6) = C_2222;
  coefficients = reshape(coefficients, shape);
end

% Harmonic decomposition in 2D, derived and checked exactly by cgha.
%
% Model: state3-type1
% Title: Second gradient of the displacement, Type I
% Tensor T: i(jk)
% Basis: stretch-rotation
% Regenerate with: cgha derive state3-type1 --basis stretch-rotation --dim 2 --format matlab
%
% The coefficients, in order. They are tensor components, with no Voigt factor.
% T_111 T_112 T_122 T_211 T_212 T_222
%
% The entries, counted from 1. |T|^2 is the sum of weight * |component|^2, in the norms of the
%   full tensors.
% 1-2: H_3[111 112], weight 1
% 3-4: v_1s[1 2], weight 3/4
% 5-6: v_1r[1 2], weight 2/3
%
% MATLAB R2016b or later, and Octave. Run this script once to get the two functions below.
% Each takes one vector of 6 numbers, or a matrix with one tensor per row.

state3_type1_decompose = @state3_type1_decompose_rows;
state3_type1_compose = @state3_type1_compose_rows;

function entries = state3_type1_decompose_rows(coefficients)
  shape = size(coefficients);
  if isvector(coefficients) && numel(coefficients) == 6
    coefficients = reshape(coefficients, 1, []);
  end
  if ~ismatrix(coefficients) || size(coefficients, 2) ~= 6
    error('expected 6 coefficients per row');
  end
  coefficients = double(coefficients);

  T_111 = coefficients(:, 1);
  T_112 = coefficients(:, 2);
  T_122 = coefficients(:, 3);
  T_211 = coefficients(:, 4);
  T_212 = coefficients(:, 5);
  T_222 = coefficients(:, 6);

  H_3_111 = (1.0/4.0) * (T_111 - T_122) - (1.0/2.0) * T_212;
  H_3_112 = (1.0/2.0) * T_112 + (1.0/4.0) * (T_211 - T_222);
  v_1s_1 = T_111 + (1.0/3.0) * T_122 + (2.0/3.0) * T_212;
  v_1s_2 = (2.0/3.0) * T_112 + (1.0/3.0) * T_211 + T_222;
  v_1r_1 = T_122 - T_212;
  v_1r_2 = -T_112 + T_211;

  entries = zeros(size(coefficients));
  entries(:, 1) = H_3_111;
  entries(:, 2) = H_3_112;
  entries(:, 3) = v_1s_1;
  entries(:, 4) = v_1s_2;
  entries(:, 5) = v_1r_1;
  entries(:, 6) = v_1r_2;
  entries = reshape(entries, shape);
end

function coefficients = state3_type1_compose_rows(entries)
  shape = size(entries);
  if isvector(entries) && numel(entries) == 6
    entries = reshape(entries, 1, []);
  end
  if ~ismatrix(entries) || size(entries, 2) ~= 6
    error('expected 6 entries per row');
  end
  entries = double(entries);

  H_3_111 = entries(:, 1);
  H_3_112 = entries(:, 2);
  v_1s_1 = entries(:, 3);
  v_1s_2 = entries(:, 4);
  v_1r_1 = entries(:, 5);
  v_1r_2 = entries(:, 6);

  T_111 = H_3_111 + (3.0/4.0) * v_1s_1;
  T_112 = H_3_112 + (1.0/4.0) * v_1s_2 - (1.0/3.0) * v_1r_2;
  T_122 = -H_3_111 + (1.0/4.0) * v_1s_1 + (2.0/3.0) * v_1r_1;
  T_211 = H_3_112 + (1.0/4.0) * v_1s_2 + (2.0/3.0) * v_1r_2;
  T_212 = -H_3_111 + (1.0/4.0) * v_1s_1 - (1.0/3.0) * v_1r_1;
  T_222 = -H_3_112 + (3.0/4.0) * v_1s_2;

  coefficients = zeros(size(entries));
  coefficients(:, 1) = T_111;
  coefficients(:, 2) = T_112;
  coefficients(:, 3) = T_122;
  coefficients(:, 4) = T_211;
  coefficients(:, 5) = T_212;
  coefficients(:, 6) = T_222;
  coefficients = reshape(coefficients, shape);
end
